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

TEST_CASE("draws are ranked as a plain sort ranks them, at any scale and with ties") {
  auto rng = seeded();
  for (const double scale : {1.0, 1e-320, 1e308}) {
    for (const double outlier : {1.0, 1e9}) {
      std::vector<double> x(3001);
      for (double& value : x) value = scale * std::round(uniform(rng, -1, 1) * 500) / 500 / outlier;
      x[7] = scale;
      std::vector<double> sorted = x;
      std::sort(sorted.begin(), sorted.end());
      const auto order = detail::rising_order(x);
      const auto scores = detail::rank_scores(x, order);
      double worst = 0;
      for (std::size_t i = 0; i < x.size(); ++i) {
        REQUIRE(x[order[i]] == sorted[i]);
        const auto [first, end] = std::equal_range(sorted.begin(), sorted.end(), x[i]);
        const double rank =
            static_cast<double>(first - sorted.begin() + (end - sorted.begin()) + 1) / 2;
        worst = greater_of(
            worst, std::abs(std::erfc(-scores[i] / std::sqrt(2)) / 2 - (rank - 0.375) / 3001.25));
      }
      CHECK(worst < 1e-14);
    }
  }
}
