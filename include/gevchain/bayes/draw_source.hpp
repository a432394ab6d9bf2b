// What a posterior and an average of posteriors have in common.
#pragma once

#include <gevchain/model/quantities.hpp>

namespace gevchain {

/// Draws of a model's parameters: a `posterior`, or a `dependence_average`.
template <class P>
concept draw_source = requires(const P& p, const quantity& q,
                               void (*visit)(Eigen::Index, const fitted_model&)) {
  { p.model() } -> std::convertible_to<gev_model>;
  { p.size() } -> std::convertible_to<Eigen::Index>;
  { p.converged() } -> std::convertible_to<bool>;
  { p.draws(q) } -> std::convertible_to<Eigen::MatrixXd>;
  p.for_each_draw(visit);
};

}  // namespace gevchain
