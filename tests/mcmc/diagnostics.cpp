#include "support/catch.hpp"
#include "support/models.hpp"

using namespace gevchain;
using namespace testing;

TEST_CASE("the diagnostics agree with R's posterior package on the same draws") {
  for (const row& r : read_table(source_path("tests/reference/diagnostics.csv"))) {
    const auto number = [&](const char* name) { return std::stod(r.at(name)); };
    Eigen::MatrixXd x(std::stoi(r.at("iterations")), std::stoi(r.at("chains")));
    double state = 1;
    for (Eigen::Index c = 0; c < x.cols(); ++c) {
      const double drift = number("drift") * static_cast<double>(c + 1);
      double value = 0;
      for (double& element : x.col(c)) {
        state = std::fmod(state * 48271, 2147483647);
        value = number("memory") * value + (state / 2147483647 - 0.5);
        element = std::floor((value * (1 + drift) + drift) * number("grid")) / number("grid");
      }
    }
    CAPTURE(x.rows());
    CHECK(error(rhat(x), number("rhat")) < 1e-10);
    CHECK(error(ess_bulk(x), number("ess_bulk")) < 1e-10);
    CHECK(error(ess_tail(x), number("ess_tail")) < 1e-10);
    CHECK(error(mcse_mean(x), number("mcse_mean")) < 1e-10);
    CHECK(error(mcse_quantile(x, 0.9), number("mcse_q90")) < 1e-10);
    CHECK(summarize(x).rhat == rhat(x));
    CHECK(summarize(x).ess_bulk == ess_bulk(x));
  }
}

TEST_CASE("draws that are constant, too few or not finite have no diagnostics") {
  Eigen::MatrixXd broken = Eigen::VectorXd::LinSpaced(40, 0, 1).reshaped(20, 2);
  broken(3, 1) = missing;
  for (const Eigen::MatrixXd& x :
       {Eigen::MatrixXd::Ones(50, 2).eval(), Eigen::MatrixXd{{1, 2}}, broken}) {
    CHECK(std::isnan(rhat(x)));
    CHECK(std::isnan(ess_bulk(x)));
    CHECK(std::isnan(ess_tail(x)));
    CHECK_FALSE(summarize(x).converged());
  }
}
