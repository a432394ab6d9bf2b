#include "scalars/gradients.hpp"

#include "support/oracle.hpp"

namespace testing {

void check_gradients(const std::function<std::vector<differentiated>(const five<double>&)>& at) {
  using oracle::big;
  for (const five<double>& point :
       {five<double>{1.5, 2, 0, 1, 1}, five<double>{1.5, 2, 0, 0.6, 1},
        five<double>{1.5, 2, -0.3, 1, 0.75}, five<double>{1.5, 2, 0.2, 0.3, 0.75}}) {
    const std::vector<differentiated> results = at(point);
    const five<big> centre{point[0], point[1], point[2], point[3], point[4]};
    const std::vector<big> values = differentiable(centre);
    REQUIRE(results.size() == values.size());
    for (std::size_t k = 0; k < centre.size(); ++k) {
      // The difference is from below, as alpha may be 1.
      const double h = 0x1p-70;
      five<big> moved = centre;
      moved.at(k) -= h;
      const std::vector<big> below = differentiable(moved);
      for (std::size_t i = 0; i < values.size(); ++i) {
        CAPTURE(point, k, i);
        CHECK(error(results[i].value, values[i], 1) < 1e-12);
        CHECK(error(results[i].gradient.at(k), big((values[i] - below[i]) / h), 1) < 1e-11);
      }
    }
  }
}

}  // namespace testing
