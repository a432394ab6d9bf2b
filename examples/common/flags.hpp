// The flags that gevchain-analyze and gevchain-grid share, and their arguments.
#pragma once

#include <map>

#include "common/command_line.hpp"
#include "common/comparison.hpp"
#include "common/covariate_names.hpp"
#include "read/cells.hpp"
#include "read/text.hpp"

namespace common {

/// A group of flags. Each takes one argument, so that the file may come after it.
class flags {
 public:
  flags(CLI::App& app, std::string group) : app_(app), group_(std::move(group)) {}

  template <class T>
  CLI::Option* value(const std::string& name, T& target, const std::string& type,
                     const std::string& help) {
    return common::add_option(app_, name, target, help)->group(group_)->option_text(type);
  }
  void path(const std::string& name, std::string& target, const std::string& type,
            const std::string& help) {
    app_.add_option(name, target, help)->group(group_)->option_text(type);
  }
  template <class T>
  CLI::Option* list(const std::string& name, std::vector<T>& target, const std::string& type,
                    const std::string& help) {
    return value(name, target, type, help)->delimiter(',')->allow_extra_args(false);
  }
  void choice(const std::string& name, std::string& target, const std::vector<std::string>& choices,
              const std::string& help) {
    value(name, target, CLI::detail::join(choices, "|"), help)
        ->transform(CLI::IsMember(choices, CLI::ignore_case));
  }
  template <class T>
  void count(const std::string& name, T& target, int least, int most, const std::string& help) {
    value(name, target, "N", help)->check(CLI::Range(least, most));
  }
  void flag(const std::string& name, bool& target, const std::string& help) {
    app_.add_flag(name, target, help)->group(group_);
  }

 private:
  CLI::App& app_;
  std::string group_;
};

/// The flags that form blocks. `Blocks` has a member for each.
template <class Blocks>
void add_block_flags(flags f, Blocks& blocks, bool& minima) {
  f.flag("--minima", minima, "Analyse the lowest values");
  f.value("--block", blocks.block, "year|water-year|djf|oct-mar|month|...",
          "The blocks to form from dated values [year]");
  f.value("--min-coverage", blocks.min_coverage, "SHARE", "A block with less becomes a gap [0.9]")
      ->check(CLI::Range(0.0, 1.0));
  f.value("--interval", blocks.interval_hours, "HOURS",
          "The time between values, for coverage [detected]")
      ->check(CLI::Range(0.001, 9000.0));
}

/// The flags of the family, the logarithms and the covariates. `future` gets words for
/// `assignments`.
inline void add_model_flags(flags f, std::string& family, bool& logarithmic, covariate_names& names,
                            std::string& file, std::vector<std::string>& future) {
  f.choice("--family", family, {"logistic", "gaussian", "husler-reiss"},
           "The dependence of M3 and M4 [logistic]");
  f.flag("--log", logarithmic,
         "Fit the logarithms, as for low flows; levels stay on the data's scale");
  f.list("--location", names[0], "NAMES", "Covariates of the location");
  f.list("--scale", names[1], "NAMES", "Covariates of the log scale");
  f.list("--shape", names[2], "NAMES", "Covariates of the shape");
  f.list("--growth", names[3], "NAMES",
         "Covariates that multiply location and scale alike, as for rain");
  f.path("--covariates", file, "FILE", "A file that holds covariates, joined by year [the input]");
  f.list("--future", future, "NAME=VALUE", "A covariate's value in future blocks");
}

inline void check_logarithmic(bool logarithmic, const covariate_names& names) {
  if (!logarithmic || names.back().empty()) return;
  throw CLI::ValidationError("--growth", "it has no meaning with --log: give --location " +
                                             names.back().front() +
                                             ", which then multiplies every level alike");
}

inline void check_covariate_file(const std::string& file, const covariate_names& names) {
  if (file.empty() || !names.all().empty()) return;
  throw CLI::ValidationError("--covariates",
                             "name one of them with --location, --scale, --shape or --growth");
}

/// From words such as NAME=NUMBER, by lower-case name.
inline std::map<std::string, double> assignments(const std::string& flag,
                                                 const std::vector<std::string>& words) {
  std::map<std::string, double> values;
  for (const std::string& word : words) {
    const std::size_t equals = word.rfind('=');
    const auto number = equals == std::string::npos
                            ? std::nullopt
                            : analyze::parse_number(word.substr(equals + 1), '.');
    if (!number) throw CLI::ValidationError(flag, analyze::shown(word) + " is not NAME=NUMBER");
    values[analyze::lowercase(word.substr(0, equals))] = *number;
  }
  return values;
}

inline comparison parse_comparison(const std::string& word) {
  const std::size_t equals = word.rfind('=');
  const std::size_t comma = word.find(',', equals);
  if (comma != std::string::npos) {
    const auto from = analyze::parse_number(word.substr(equals + 1, comma - equals - 1), '.');
    const auto to = analyze::parse_number(word.substr(comma + 1), '.');
    if (from && to && from != to) return {word.substr(0, equals), {*from, *to}};
  }
  throw CLI::ValidationError(
      "--compare", analyze::shown(word) + " is not COLUMN=A,B with two different numbers");
}

}  // namespace common
