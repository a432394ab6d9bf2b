// gevchain from Python, as a pybind11 module. use.py shows it at work.
#include <gevchain/gevchain.hpp>

#include <pybind11/pybind11.h>
#include <future>

namespace {

namespace py = pybind11;
using namespace pybind11::literals;

py::dict to_python(const gevchain::interval& range, double predictive) {
  return py::dict("estimate"_a = range.estimate, "lower"_a = range.lower, "upper"_a = range.upper,
                  "predictive"_a = predictive);
}

void warn(const std::string& text) {
  py::module_::import("warnings").attr("warn")(text, py::handle(PyExc_RuntimeWarning));
}

// Iterating reads a pandas Series by position, where indexing would read it by label.
std::vector<double> to_series(const py::object& y) {
  if (!py::isinstance<py::sequence>(y) || py::isinstance<py::str>(y) ||
      py::isinstance<py::bytes>(y) || py::getattr(y, "ndim", py::int_(1)).cast<int>() != 1)
    throw py::type_error("y must be a list, array or Series of numbers, with one dimension");
  const py::object index = py::getattr(y, "index", py::none());
  if (!py::getattr(index, "is_monotonic_increasing", py::bool_(true)).cast<bool>())
    warn("y is read in the order of its rows, but its index does not rise: see sort_index()");
  std::vector<double> values;
  for (const py::handle value : py::iter(y)) {
    const bool is_missing = value.is_none() || py::repr(value).cast<std::string>() == "<NA>";
    values.push_back(is_missing ? std::nan("") : PyFloat_AsDouble(value.ptr()));
    if (PyErr_Occurred() != nullptr) throw py::error_already_set();
  }
  return values;
}

// pybind11 alone would take NaN for true and None for false.
bool to_flag(const py::object& flag, const std::string& name) {
  if (flag.equal(py::bool_(true))) return true;
  if (flag.equal(py::bool_(false))) return false;
  throw py::type_error(name + " must be True or False");
}

// Only this thread may look for Ctrl-C, so the sampling runs on another.
gevchain::dependence_average interruptible_average(const gevchain::gev_model& model,
                                                   std::optional<double> trend,
                                                   std::uint64_t seed) {
  std::atomic<bool> wanted = true;
  auto running = std::async(std::launch::async, [&] {
    std::mt19937_64 rng(seed);
    return average_models(model, rng,
                          {.trend_probability = trend,
                           .sampler = {.progress = [&](double) { return wanted.load(); }}});
  });
  const auto is_done = [&] {
    const py::gil_scoped_release while_waiting;
    return running.wait_for(std::chrono::milliseconds(50)) == std::future_status::ready;
  };
  while (!is_done()) {
    if (PyErr_CheckSignals() == 0) continue;
    wanted = false;
    throw py::error_already_set();
  }
  return running.get();
}

// pybind11 turns the library's exceptions into ValueError.
py::dict averaged_answer(const py::object& y, const py::object& minima, const py::object& trend,
                         double period, double level, std::uint64_t seed) {
  using namespace gevchain;
  const gev_model model(to_series(y),
                        {.kind = to_flag(minima, "minima") ? extremes::minima : extremes::maxima});
  std::optional<double> trending;
  if (!trend.is_none()) trending = to_flag(trend, "trend") ? 1 : 0;
  const dependence_average average = interruptible_average(model, trending, seed);

  py::dict weights;
  for (const averaged_part& part : average.parts()) weights[part.name.c_str()] = part.weight;
  for (const std::string& text : average.warnings()) warn(text);
  py::dict findings;
  for (const finding& f : average.findings()) {
    findings[f.code.c_str()] = f.message;
    if (f.code != "prior") warn(f.message);  // that one is among the warnings
  }
  return py::dict(
      "weights"_a = weights, "converged"_a = average.converged(), "findings"_a = findings,
      "probability_of_dependence"_a = average.probability_of_dependence(),
      "probability_of_trend"_a = average.probability_of_trend(),
      "next_quantile"_a = to_python(credible_interval(average, quantities::next_quantile(), level),
                                    average.predictive_quantile()),
      "return_level"_a =
          to_python(credible_interval(average, quantities::return_level(period), level),
                    average.predictive_return_level(period)));
}

}  // namespace

PYBIND11_MODULE(gevchain_example, module) {
  module.def("average", &averaged_answer,
             "Fits block maxima or minima, in which NaN is a missing block, and averages over the "
             "dependence, and over the trend unless that is True or False.",
             "y"_a, py::kw_only(), "minima"_a = false, "trend"_a = py::none(), "period"_a = 100,
             "level"_a = 0.95, "seed"_a = 1);
}
