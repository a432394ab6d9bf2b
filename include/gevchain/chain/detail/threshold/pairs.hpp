// What a pair of days adds to a threshold chain's log-likelihood when one or both of them are at or
// below the threshold (Smith, Tawn and Coles, 1997). `pair_sum` asks for many such terms at once.
//
// The two days are at l1 and l2 on the Gumbel scale, where a day below stands at the threshold. As
// everywhere x = exp(-l), so that the margin's log cdf is -x. A term is the log of the ratio of the
// pair's likelihood to that of independent days. So it is 0 under independence, and it is its
// absolute error that is small.
#pragma once

#include <gevchain/chain/detail/vector/densities.hpp>
#include <gevchain/dependence/logistic.hpp>
#include <gevchain/detail/gauss_legendre.hpp>

#include <numbers>

namespace gevchain::detail {

/// The pairs whose terms are wanted. Pair i is first.l[i] with second.l[i].
struct pair_request {
  bool first_exceeds;  // If this is not set, both days are below.
  node_list& first;
  node_list& second;
  double* terms;  // The results go here, and their padding may be written too.

  block_pair<double> operator[](int i) const {
    return {first.l[i], second.l[i], first.x[i], second.x[i], first.l[i] - second.l[i]};
  }
};

/// A family needs its joint cdf for the pairs in which both days are below.
template <class D>
concept has_joint_cdf = requires(const D& d, const block_pair<double>& pair) {
  d.joint_log_cdf(pair);
};

/// Sets each term to `term(the family's pair_terms, the pair)`, on vector registers.
template <class D, class Term>
void fill_pair_terms(const D& d, const pair_request& request, const Term& term) {
  on_vectors([&, d]<class pack>() GEVCHAIN_INLINED {
    for (int i = 0, end = padded(request.first.size); i < end; i += pack::size) {
      const pack l1 = pack::load(&request.first.l[i]);
      const pack l2 = pack::load(&request.second.l[i]);
      const block_pair<pack> pair{l1, l2, pack::load(&request.first.x[i]),
                                  pack::load(&request.second.x[i]), l1 - l2};
      term(pair_terms_t<D, pack>(d, pair), pair).store(request.terms + i);
    }
  });
}

/// Sets the terms of pairs whose first day is above, which are log P(L2 <= l2 | L1 = l1) + x2.
template <dependence_family D>
void one_above_terms(const D& d, const pair_request& request) {
  if constexpr (std::same_as<D, bivariate_logistic<>>) {
    fill_pair_terms(d, request, [](const auto& terms, const auto& pair) GEVCHAIN_INLINED {
      return terms.conditional_log_cdf() + pair.x2;
    });
  } else {
    for (int i = 0; i < request.first.size; ++i)
      request.terms[i] = d.conditional_log_cdf(request[i]) + request.second.x[i];
  }
}

/// Sets the terms of pairs with both days below, which are log P(L1 <= l1, L2 <= l2) + x1 + x2.
template <dependence_family D>
void neither_above_terms(const D& d, const pair_request& request) {
  if constexpr (std::same_as<D, bivariate_logistic<>> ||
                std::same_as<D, bivariate_husler_reiss<>>) {
    fill_pair_terms(d, request, [](const auto& terms, const auto& pair) GEVCHAIN_INLINED {
      return pair.x1 + pair.x2 - terms.exponent();
    });
  } else if constexpr (has_joint_cdf<D>) {
    for (int i = 0; i < request.first.size; ++i)
      request.terms[i] = d.joint_log_cdf(request[i]) + request.first.x[i] + request.second.x[i];
  }
}

/// Adds to each term `factor` times the exponential part of the bivariate normal density, over the
/// product of the two margins' cdfs. The correlation is sign * cos(angle). The exponent is written
/// in a form that does not cancel as the angle goes to 0.
inline void add_normal_densities(const pair_request& request, double sign, double angle,
                                 double factor) {
  const double of_difference = -0.5 / std::pow(std::sin(angle), 2);
  const double of_product = -1 / (1 + std::cos(angle));
  const int end = padded(request.first.size);
  on_vectors([&, of_difference, of_product, factor, sign, end]<class pack>() GEVCHAIN_INLINED {
    for (int i = 0; i < end; i += pack::size) {
      const pack h = pack::load(&request.first.scores[i]);
      const pack k = sign * pack::load(&request.second.scores[i]);
      const pack x = pack::load(&request.first.x[i]) + pack::load(&request.second.x[i]);
      const pack density = exp_or_zero(of_difference * (h - k) * (h - k) + of_product * h * k + x);
      multiply_add(density, factor, pack::load(request.terms + i)).store(request.terms + i);
    }
  });
}

/// Replaces each term s by log(1 + s), or by minus infinity where that is out of range.
inline void take_log1p_of_terms(const pair_request& request) {
  const int end = padded(request.first.size);
  on_vectors([&]<class pack>() GEVCHAIN_INLINED {
    for (int i = 0; i < end; i += pack::size) {
      const pack ratio = 1.0 + pack::load(request.terms + i);
      select((1e-300 < ratio) & (ratio < inf), log(ratio), -inf).store(request.terms + i);
    }
  });
}

/// Sets the same terms for the Gaussian family. By Plackett's (1954) identity, the normal joint cdf
/// grows with rho at the rate of the joint density. This integrates that from independence, over
/// the log of the angle acos |rho|, in which it is smooth at any rho.
inline void neither_above_terms(const bivariate_gaussian<>& d, const pair_request& request) {
  for (node_list* days : {&request.first, &request.second})
    normal_scores(days->l.data(), days->x.data(), days->size, days->scores.data());
  std::fill_n(request.terms, padded(request.first.size), 0.0);
  const double sign = d.value() < 0 ? -1 : 1;
  // The log of the angle falls by this much from pi / 2, which is independence.
  const double log_range = -std::log1p(-2 * std::asin(std::abs(d.value())) / std::numbers::pi);
  const int panels = 1 + static_cast<int>(log_range);
  for_each_gauss_node<15>(panels, [&](double u, double weight) {
    const double angle = std::numbers::pi / 2 * std::exp(-u * log_range);
    const double factor = sign * weight * log_range * angle / (2 * std::numbers::pi);
    add_normal_densities(request, sign, angle, factor);
  });
  take_log1p_of_terms(request);
}

/// Sets the terms of either kind of pair.
template <dependence_family D>
void threshold_pair_terms(const D& d, const pair_request& request) {
  if (request.first_exceeds) {
    one_above_terms(d, request);
  } else {
    neither_above_terms(d, request);
  }
}

/// Whether a family has a threshold likelihood. `any_dependence` overloads this.
template <dependence_family D>
constexpr bool serves_thresholds(const D& /*d*/) {
  return has_joint_cdf<D>;
}

/// Refuses a dependence that has no threshold likelihood.
template <class D>
void require_threshold_family(const char* function, const D& d) {
  if (effective_order(d) > 1) raise_invalid(function, "a threshold is not offered at order 2");
  if (!serves_thresholds(first_copula(d)))
    raise_invalid(function, "a threshold needs a family that has `joint_log_cdf`");
}

}  // namespace gevchain::detail
