// The building blocks, models, and maximum likelihood with its intervals and tests.
#pragma once

#include <gevchain/detail/hide_macros.inc>

#include <gevchain/core.hpp>
#include <gevchain/mle/bootstrap.hpp>
#include <gevchain/mle/fit.hpp>
#include <gevchain/mle/hypothesis_tests.hpp>
#include <gevchain/mle/intervals.hpp>
#include <gevchain/model/any_dependence.hpp>
#include <gevchain/model/checks.hpp>
#include <gevchain/model/fitted_model.hpp>
#include <gevchain/model/model.hpp>
#include <gevchain/model/objective.hpp>
#include <gevchain/model/options.hpp>
#include <gevchain/model/quantities.hpp>

#include <gevchain/detail/restore_macros.inc>
