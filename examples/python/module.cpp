// gevchain from Python, as a pybind11 module. use.py shows it at work.
#include <gevchain/gevchain.hpp>

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace {

namespace py = pybind11;
using namespace pybind11::literals;

py::dict to_python(const gevchain::interval& range) {
  return py::dict("estimate"_a = range.estimate, "lower"_a = range.lower, "upper"_a = range.upper);
}

// pybind11 turns the library's exceptions into ValueError.
py::dict averaged_answer(const std::vector<double>& y, bool minima, bool trend, double period,
                         double level, std::uint64_t seed) {
  using namespace gevchain;
  const dependence_average average = [&] {
    const py::gil_scoped_release while_sampling;
    std::mt19937_64 rng(seed);
    return average_dependence(
        y, {.kind = minima ? extremes::minima : extremes::maxima, .trend = trend}, rng);
  }();

  py::dict weights;
  for (const averaged_part& part : average.parts()) weights[part.name.c_str()] = part.weight;
  for (const std::string& text : average.warnings())
    py::module_::import("warnings").attr("warn")(text, py::handle(PyExc_RuntimeWarning));
  return py::dict(
      "weights"_a = weights, "converged"_a = average.converged(),
      "next_quantile"_a = to_python(credible_interval(average, quantities::next_quantile(), level)),
      "return_level"_a =
          to_python(credible_interval(average, quantities::return_level(period), level)));
}

}  // namespace

PYBIND11_MODULE(gevchain_example, module) {
  module.def("average", &averaged_answer,
             "Fits block maxima or minima, in which NaN is a missing block, and averages over the "
             "dependence.",
             "y"_a, py::kw_only(), "minima"_a = false, "trend"_a = false, "period"_a = 100,
             "level"_a = 0.95, "seed"_a = 1);
}
