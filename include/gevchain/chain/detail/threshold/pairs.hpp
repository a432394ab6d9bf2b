// What a pair of days adds to a threshold chain's log-likelihood when one or both of them are at or
// below the threshold. Each term is 0 under independence, and has a small absolute error.
#pragma once

#include <gevchain/chain/detail/vector/densities.hpp>
#include <gevchain/dependence/logistic.hpp>
#include <gevchain/detail/gauss_legendre.hpp>

#include <numbers>

namespace gevchain::detail {

/// Term i is that of first.l[i] and second.l[i]. The padding of `terms` is written too.
struct pair_request {
  bool first_exceeds;  // otherwise both are thresholds
  node_list& first;
  node_list& second;
  double* terms;

  block_pair<double> operator[](int i) const {
    return {first.l[i], second.l[i], first.x[i], second.x[i], first.l[i] - second.l[i]};
  }
};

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

/// log P(L2 <= l2 | L1 = l1) + x2.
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

/// log C(l1, l2) + x1 + x2.
template <dependence_family D>
void neither_terms(const D& d, const pair_request& request) {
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

/// The normal joint cdf grows with rho at the rate of the joint density. This integrates that over
/// the log of the angle acos |rho|, in which it is smooth at any rho.
inline void neither_terms(const bivariate_gaussian<>& d, const pair_request& request) {
  const int end = padded(request.first.size);
  for (node_list* list : {&request.first, &request.second})
    normal_scores(list->l.data(), list->x.data(), list->size, list->scores.data());
  std::fill_n(request.terms, end, 0.0);
  const double sign = d.value() < 0 ? -1 : 1;
  const double span = -std::log1p(-2 * std::asin(std::abs(d.value())) / std::numbers::pi);
  for_each_gauss_node<15>(1 + static_cast<int>(span), [&](double u, double weight) {
    const double angle = std::numbers::pi / 2 * std::exp(-u * span);
    const double apart = -0.5 / std::pow(std::sin(angle), 2);
    const double together = -1 / (1 + std::cos(angle));
    const double factor = sign * weight * span * angle / (2 * std::numbers::pi);
    on_vectors([&, apart, together, factor, sign]<class pack>() GEVCHAIN_INLINED {
      for (int i = 0; i < end; i += pack::size) {
        const pack h = pack::load(&request.first.scores[i]);
        const pack k = sign * pack::load(&request.second.scores[i]);
        const pack x = pack::load(&request.first.x[i]) + pack::load(&request.second.x[i]);
        const pack density = exp_or_zero(apart * (h - k) * (h - k) + together * h * k + x);
        multiply_add(density, factor, pack::load(request.terms + i)).store(request.terms + i);
      }
    });
  });
  on_vectors([&]<class pack>() GEVCHAIN_INLINED {
    for (int i = 0; i < end; i += pack::size) {
      const pack ratio = 1.0 + pack::load(request.terms + i);
      select((1e-300 < ratio) & (ratio < inf), log(ratio), -inf).store(request.terms + i);
    }
  });
}

template <dependence_family D>
void threshold_pair_terms(const D& d, const pair_request& request) {
  request.first_exceeds ? one_above_terms(d, request) : neither_terms(d, request);
}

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
