// Models and intervals on a stream, in whole lines.
#pragma once

#include <gevchain/chain/print.hpp>
#include <gevchain/model/finding.hpp>
#include <gevchain/model/fitted_model.hpp>
#include <gevchain/model/interval.hpp>

namespace gevchain {

namespace detail {

inline std::string describe(const any_dependence& d) {
  if (d.order() == 0) return "independent";
  return std::string(table_of(d)->label) + (d.order() == 1 ? " chain" : " chain of order 2");
}

/// Such as "80 maxima (32 censored)".
inline std::string describe_series(const gev_model& model) {
  const std::string count = std::to_string(model.observed());
  if (const auto& threshold = model.options().threshold) {
    return count + " days (" + std::to_string(model.exceedances()) +
           (model.sign() > 0 ? " above " : " below ") + to_text(*threshold) + ')';
  }
  return count + (model.sign() > 0 ? " maxima" : " minima") +
         (model.censored() > 0 ? " (" + std::to_string(model.censored()) + " censored)" : "");
}

/// A line for each warning and each finding, but one only for a sentence that is both.
inline std::string cautions(const std::vector<std::string>& warnings,
                            const std::vector<finding>& findings) {
  std::string text;
  for (const std::string& warning : warnings) {
    if (std::none_of(findings.begin(), findings.end(),
                     [&](const finding& f) { return f.message == warning; }))
      text.append("Warning: ").append(warning).append(".\n");
  }
  for (const finding& f : findings)
    text.append("Finding (").append(f.code).append("): ").append(f.message).append(".\n");
  return text;
}

}  // namespace detail

/// Writes the code and the message on one line.
template <class Traits>
detail::text_stream<Traits>& operator<<(detail::text_stream<Traits>& out, const finding& f) {
  return out << detail::cautions({}, {f});
}

/// Writes the family and its parameters, on part of a line.
template <class Traits>
detail::text_stream<Traits>& operator<<(detail::text_stream<Traits>& out, const any_dependence& d) {
  out << detail::describe(d);
  for (int k = 0; k < d.order(); ++k)
    out << (k == 0 ? " (" : ", ") << d.name(k) << " = " << d.value(k);
  return out << (d.order() > 0 ? ")" : "");
}

/// Writes the size of the series, the structure of the model, and any scenario.
template <class Traits>
detail::text_stream<Traits>& operator<<(detail::text_stream<Traits>& out, const gev_model& model) {
  const model_options& options = model.options();
  out << detail::describe_series(model);
  if (model.missing() > 0) {
    out << " and " << std::to_string(model.missing()) << " missing"
        << (options.gaps == gap_rule::exact ? ", integrated out" : "");
  }
  out << "; " << detail::describe(options.dependence) << (options.trend ? "; trend" : "")
      << (detail::spec_of(model).has_covariates() ? "; covariates" : "") << '\n';
  if (options.logarithmic) {
    out << "The parameters describe the " << (model.sign() < 0 ? "negated " : "")
        << "logarithms.\n";
  } else if (model.sign() < 0) {
    out << "The parameters describe the negated series.\n";
  }
  for (const auto& [name, origin] : options.origins)
    out << "They apply where " << name << " = " << origin << ".\n";
  for (const auto& [name, value] : model.future_covariates())
    out << "Future blocks have " << name << " = " << value << ".\n";
  return out;
}

/// Writes the model and a table of its parameters.
template <class Traits>
detail::text_stream<Traits>& operator<<(detail::text_stream<Traits>& out, const fitted_model& fit) {
  detail::table rows;
  for (const std::string& name : fit.model().names())
    rows.push_back({name, detail::to_text(fit[name], static_cast<int>(std::min<std::streamsize>(
                                                         out.precision(), 17)))});
  return out << fit.model() << detail::aligned(rows);
}

/// Writes the estimate, the ends, any time and any note on one line.
template <class Traits>
detail::text_stream<Traits>& operator<<(detail::text_stream<Traits>& out, const interval& range) {
  const auto text = [&](double x) { return detail::shown(x, (range.upper - range.lower) / 4); };
  return out << text(range.estimate) << " [" << text(range.lower) << ", " << text(range.upper)
             << ']' << (range.when.empty() ? "" : " at " + range.when)
             << (range.note.empty() ? "" : " (" + range.note + ")") << '\n';
}

/// Writes one interval on each line.
template <class Traits>
detail::text_stream<Traits>& operator<<(detail::text_stream<Traits>& out,
                                        const std::vector<interval>& ranges) {
  for (const interval& range : ranges) out << range;
  return out;
}

}  // namespace gevchain
