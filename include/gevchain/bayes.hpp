// All of mle.hpp, with the sampler, priors and posteriors.
#pragma once

#include <gevchain/detail/hide_macros.inc>

#include <gevchain/bayes/average.hpp>
#include <gevchain/bayes/average_dependence.hpp>
#include <gevchain/bayes/average_models.hpp>
#include <gevchain/bayes/averaged_part.hpp>
#include <gevchain/bayes/checks.hpp>
#include <gevchain/bayes/clusters.hpp>
#include <gevchain/bayes/criteria.hpp>
#include <gevchain/bayes/draw_source.hpp>
#include <gevchain/bayes/evidence.hpp>
#include <gevchain/bayes/intervals.hpp>
#include <gevchain/bayes/log_posterior.hpp>
#include <gevchain/bayes/posterior.hpp>
#include <gevchain/bayes/predictive.hpp>
#include <gevchain/bayes/print.hpp>
#include <gevchain/bayes/prior_conflicts.hpp>
#include <gevchain/bayes/priors.hpp>
#include <gevchain/mcmc/diagnostics.hpp>
#include <gevchain/mcmc/draws.hpp>
#include <gevchain/mcmc/estimate.hpp>
#include <gevchain/mcmc/log_density.hpp>
#include <gevchain/mcmc/options.hpp>
#include <gevchain/mcmc/print.hpp>
#include <gevchain/mcmc/sampler.hpp>
#include <gevchain/mle.hpp>

#include <gevchain/detail/restore_macros.inc>
