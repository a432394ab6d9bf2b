// Everything: the building blocks, and ready-made inference on top of them.
#pragma once

#include <gevchain/detail/hide_macros.inc>

#include <gevchain/core.hpp>
#include <gevchain/inference/any_dependence.hpp>
#include <gevchain/inference/bootstrap.hpp>
#include <gevchain/inference/criteria.hpp>
#include <gevchain/inference/design.hpp>
#include <gevchain/inference/diagnostics.hpp>
#include <gevchain/inference/fitted_model.hpp>
#include <gevchain/inference/gap_terms.hpp>
#include <gevchain/inference/hypothesis_tests.hpp>
#include <gevchain/inference/intervals.hpp>
#include <gevchain/inference/log_posterior.hpp>
#include <gevchain/inference/many_series.hpp>
#include <gevchain/inference/mle.hpp>
#include <gevchain/inference/mle_search.hpp>
#include <gevchain/inference/model.hpp>
#include <gevchain/inference/model_checks.hpp>
#include <gevchain/inference/model_options.hpp>
#include <gevchain/inference/objective.hpp>
#include <gevchain/inference/posterior.hpp>
#include <gevchain/inference/prior_conflict.hpp>
#include <gevchain/inference/priors.hpp>
#include <gevchain/inference/profile.hpp>
#include <gevchain/inference/quantities.hpp>
#include <gevchain/inference/ridge_coordinates.hpp>
#include <gevchain/inference/sampler.hpp>
#include <gevchain/inference/sampler_moves.hpp>
#include <gevchain/inference/sampler_target.hpp>
#include <gevchain/inference/standard_form.hpp>
#include <gevchain/inference/working_likelihood.hpp>
#include <gevchain/inference/working_quantity.hpp>

#include <gevchain/detail/restore_macros.inc>
