// The building blocks: all that your own likelihood, optimiser or sampler needs.
#pragma once

#include <gevchain/detail/hide_macros.inc>

#include <gevchain/chain/censored_block.hpp>
#include <gevchain/chain/censoring.hpp>
#include <gevchain/chain/conditional.hpp>
#include <gevchain/chain/double_only.hpp>
#include <gevchain/chain/extremal_index.hpp>
#include <gevchain/chain/forecast.hpp>
#include <gevchain/chain/gap_rule.hpp>
#include <gevchain/chain/gaps.hpp>
#include <gevchain/chain/gradient.hpp>
#include <gevchain/chain/likelihood.hpp>
#include <gevchain/chain/markov_gev.hpp>
#include <gevchain/chain/print.hpp>
#include <gevchain/chain/residuals.hpp>
#include <gevchain/chain/simulate.hpp>
#include <gevchain/chain/threshold.hpp>
#include <gevchain/chain/unchecked.hpp>
#include <gevchain/dependence/bivariate.hpp>
#include <gevchain/dependence/conditional.hpp>
#include <gevchain/dependence/family.hpp>
#include <gevchain/dependence/gaussian.hpp>
#include <gevchain/dependence/husler_reiss.hpp>
#include <gevchain/dependence/inversion.hpp>
#include <gevchain/dependence/logistic.hpp>
#include <gevchain/dependence/second_order.hpp>
#include <gevchain/dependence/transition.hpp>
#include <gevchain/empirical/block_extrema.hpp>
#include <gevchain/empirical/blocks.hpp>
#include <gevchain/empirical/chi.hpp>
#include <gevchain/empirical/extremal_index.hpp>
#include <gevchain/empirical/extremes.hpp>
#include <gevchain/empirical/l_moments.hpp>
#include <gevchain/empirical/order.hpp>
#include <gevchain/empirical/quantile.hpp>
#include <gevchain/margins/block_pair.hpp>
#include <gevchain/margins/distribution.hpp>
#include <gevchain/margins/gev.hpp>
#include <gevchain/margins/gev_parameters.hpp>
#include <gevchain/margins/hazard.hpp>
#include <gevchain/margins/moments.hpp>
#include <gevchain/margins/unit_frechet.hpp>

#include <gevchain/detail/restore_macros.inc>
