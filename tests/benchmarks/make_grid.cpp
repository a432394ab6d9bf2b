// Writes a simulated 1440 x 721 grid of 75 annual maxima, to time gevchain-grid on.
#include <gevchain/core.hpp>

#include <iostream>
#include <numeric>

#include "grid/netcdf_file.hpp"

int main(int argc, char** argv) try {
  if (argc != 2) throw std::runtime_error("usage: make-grid FILE.nc");
  const grid::netcdf_file file(argv[1], grid::netcdf_file::access::create, argv[1]);
  const std::array names{"time", "lat", "lon"};
  const std::array<std::size_t, 3> shape{75, 721, 1440};
  std::array<int, 3> dimensions{};
  int variable = 0;
  for (std::size_t d = 0; d < 3; ++d) {
    std::vector<double> coordinates(shape.at(d));
    std::iota(coordinates.begin(), coordinates.end(), d == 0 ? 1950 : 0);
    file.check(nc_def_dim(file.id(), names.at(d), shape.at(d), &dimensions.at(d)));
    file.check(nc_def_var(file.id(), names.at(d), NC_DOUBLE, 1, &dimensions.at(d), &variable));
    file.check(nc_put_var_double(file.id(), variable, coordinates.data()));
  }
  file.check(nc_def_var(file.id(), "tx", NC_FLOAT, 3, dimensions.data(), &variable));

  std::mt19937_64 rng(shape[0]);
  std::uniform_real_distribution<double> uniform;
  Eigen::MatrixXd band(shape[2], shape[0]);
  for (std::size_t lat = 0; lat < shape[1]; ++lat) {
    for (auto cell : band.rowwise()) {
      const auto margins = [xi = 0.5 * uniform(rng) - 0.3](std::size_t t) {
        return gevchain::gev_distribution{300 + 0.01 * static_cast<double>(t), 2, xi};
      };
      const gevchain::markov_gev chain{
          margins, gevchain::bivariate_logistic{std::min(1.0, 0.4 + 0.7 * uniform(rng))}};
      cell = Eigen::VectorXd::Map(simulate(chain, shape[0], rng).data(), band.cols());
    }
    file.check(nc_put_vara_double(file.id(), variable, std::array<std::size_t, 3>{0, lat, 0}.data(),
                                  std::array<std::size_t, 3>{shape[0], 1, shape[2]}.data(),
                                  band.data()));
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
