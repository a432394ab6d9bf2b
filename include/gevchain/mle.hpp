// The building blocks, models, and maximum likelihood with its intervals and tests.
#pragma once

#include <gevchain/detail/hide_macros.inc>

#include <gevchain/core.hpp>
#include <gevchain/mle/bootstrap.hpp>
#include <gevchain/mle/fit.hpp>
#include <gevchain/mle/fit_status.hpp>
#include <gevchain/mle/hypothesis_tests.hpp>
#include <gevchain/mle/intervals.hpp>
#include <gevchain/mle/print.hpp>
#include <gevchain/model/any_dependence.hpp>
#include <gevchain/model/checks.hpp>
#include <gevchain/model/clusters.hpp>
#include <gevchain/model/covariates.hpp>
#include <gevchain/model/finding.hpp>
#include <gevchain/model/fitted_model.hpp>
#include <gevchain/model/interval.hpp>
#include <gevchain/model/model.hpp>
#include <gevchain/model/objective.hpp>
#include <gevchain/model/options.hpp>
#include <gevchain/model/print.hpp>
#include <gevchain/model/quantities.hpp>

// Programs may rely on this to factor a covariance.
#include <Eigen/Cholesky>

#include <gevchain/detail/restore_macros.inc>
