#include <gevchain/detail/series.hpp>

#include "support/catch.hpp"

namespace greedy {

// Like Eigen::internal::size, this claims types for which its body does not compile.
template <class T>
struct number {};
template <class T>
auto size(const number<T>& x) {
  return x.size();
}

}  // namespace greedy

TEST_CASE("what is no range is not asked for its size") {
  STATIC_REQUIRE_FALSE(gevchain::series_like<greedy::number<double>>);
  STATIC_REQUIRE(gevchain::series_like<std::vector<double>>);
}
