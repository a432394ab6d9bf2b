#include "maps.hpp"

#include <gevchain/model/finding.hpp>

#include "common/format.hpp"

namespace grid {
namespace {

constexpr const char* significance_name = "dependence_significant";

const std::filesystem::path& regular(const std::string& path, const std::filesystem::path& draft) {
  if (draft == path)
    throw std::runtime_error("cannot write " + path + ": it is not a regular file");
  return draft;
}

void set_flags(const variable& v, const std::vector<std::string>& meanings) {
  std::vector<double> codes(meanings.size());
  std::iota(codes.begin(), codes.end(), 0);
  v.set("flag_values", NC_INT, codes);
  v.set("flag_meanings", common::joined(meanings, " "));
}

// NaN becomes the fill value.
void put(const variable& v, const slab& box, Eigen::MatrixXd values) {
  const double fill = v.type() == NC_INT ? NC_FILL_INT : NC_FILL_DOUBLE;
  values = values.array().isNaN().select(fill, values);
  v.file().check(
      nc_put_vara_double(v.group(), v.id(), box.start.data(), box.count.data(), values.data()));
}

}  // namespace

map_file::map_file(const settings& s, const record& input, const fit_context& context,
                   const std::vector<field>& fields)
    : s_(s),
      fields_(fields),
      destination_(s.output, draft_suffix),
      file_(regular(s.output, destination_.draft()), netcdf_file::access::create, s.output),
      plan_(input.first().shape(), most_values) {
  const map_frame frame = copy_frame(input.first(), file_);
  for (const field& f : fields) {
    if (f.is_map) define(f, frame);
  }
  set_flags(variable(file_, "status"), {status_names.begin(), status_names.end()});
  if (variable(file_, "dependence_p_value")) {
    const variable flag = define(
        {significance_name, "dependence that is significant at the false_discovery_rate", "", true},
        frame);
    flag.set("_FillValue", NC_INT, {NC_FILL_INT});
    flag.set("false_discovery_rate", NC_DOUBLE, {s.false_discovery_rate});
    set_flags(flag, {"not_significant", "significant"});
  }
  describe(input, context);
  if (s.fit.has_answer()) describe_answer();
}

void map_file::describe_answer() const {
  const variable converged(file_, answer_converged_name);
  converged.set("_FillValue", NC_INT, {NC_FILL_INT});
  set_flags(converged, {"not_converged", "converged"});
  const variable findings(file_, findings_name);
  std::vector<double> masks(gevchain::finding_codes.size());
  for (std::size_t k = 0; k < masks.size(); ++k) masks[k] = std::exp2(k);
  findings.set("_FillValue", NC_INT, {NC_FILL_INT});
  findings.set("flag_masks", NC_INT, masks);
  findings.set("flag_meanings", common::joined(gevchain::finding_codes, " "));
  const variable root(file_);
  root.set("method", s_.fit.method);
  root.set("draws", NC_INT, {static_cast<double>(s_.fit.draws)});
  root.set("seed", std::to_string(s_.fit.seed));
}

variable map_file::define(const field& f, const map_frame& frame) const {
  if (variable(file_, f.name))
    file_.fail("the coordinate '" + f.name + "' has the name of a map: rename it");
  const variable v =
      variable(file_).define(f.name, f.is_count ? NC_INT : NC_DOUBLE, frame.dimensions);
  if (!f.is_count) v.set("_FillValue", NC_DOUBLE, {NC_FILL_DOUBLE});
  v.set("long_name", f.description);
  v.set("units", f.units);
  v.set("coordinates", frame.coordinates);
  v.set("grid_mapping", frame.grid_mapping);
  return v;
}

void map_file::describe(const record& input, const fit_context& context) const {
  const variable root(file_);
  const time_axis& time = input.time();
  root.set("Conventions", "CF-1.8");
  root.set("source", "gevchain-grid " GEVCHAIN_VERSION);
  root.set("model", s_.fit.model);
  root.set("extremes", s_.fit.minima ? "minima" : "maxima");
  if (s_.fit.logarithmic) root.set("parameters_describe", "natural logarithms");
  root.set("variable", input.first().data().name());
  root.set("first_year", NC_INT, {static_cast<double>(time.year(0))});
  root.set("last_year", NC_INT, {static_cast<double>(time.year(time.blocks - 1))});
  if (time.forms_blocks()) {
    root.set("block", s_.input.blocks.block.empty() ? "year" : s_.input.blocks.block);
    root.set("first_block", time.name(0));
    root.set("last_block", time.name(time.blocks - 1));
  }
  for (const auto& [name, values] : context.covariates)
    root.set("future_" + name, NC_DOUBLE, {values.back()});
}

// Benjamini and Hochberg's rule rejects the k least of m p-values, for the greatest k at which all
// of those are at most k / m of the rate. Counting down from m arrives there, and needs no sorting.
void map_file::write_significance(const checkpoint& work, std::size_t p_field,
                                  map_counts& counts) const {
  const auto at_most = [&](double limit) {
    std::size_t count = 0;
    for (std::size_t k = 0; k < plan_.size(); ++k)
      count += (work.map(plan_[k], p_field).array() <= limit).count();
    return count;
  };
  counts.dependent = counts.tested = at_most(1);
  double limit = 0;
  for (std::size_t before = 0;
       counts.dependent > 0 && std::exchange(before, counts.dependent) != counts.dependent;) {
    limit =
        s_.false_discovery_rate * static_cast<double>(before) / static_cast<double>(counts.tested);
    counts.dependent = at_most(limit);
  }
  const variable flag(file_, significance_name);
  flag.set("p_value_limit", NC_DOUBLE, {counts.dependent > 0 ? limit : 0});
  for (std::size_t k = 0; k < plan_.size(); ++k) {
    const Eigen::ArrayXXd p = work.map(plan_[k], p_field);
    put(flag, plan_[k], (p <= limit).cast<double>() + 0 * p);
  }
}

// Among the cells that have a value.
double map_file::share_of_ones(const checkpoint& work, std::size_t field) const {
  double ones = 0;
  double zeros = 0;
  for (std::size_t k = 0; k < plan_.size(); ++k) {
    const Eigen::ArrayXXd values = work.map(plan_[k], field);
    ones += static_cast<double>((values == 1).count());
    zeros += static_cast<double>((values == 0).count());
  }
  return ones / std::max(ones + zeros, 1.0);
}

map_counts map_file::write(const checkpoint& work) {
  map_counts counts;
  for (std::size_t j = 0; j < fields_.size(); ++j) {
    const std::string& name = fields_[j].name;
    if (!fields_[j].is_map) {
      counts.mild_share.at(name == mild_end_names[0] ? 0 : 1) = share_of_ones(work, j);
      continue;
    }
    for (std::size_t k = 0; k < plan_.size(); ++k) {
      Eigen::MatrixXd values = work.map(plan_[k], j);
      for (Eigen::Index i = 0; j == 0 && i < values.size(); ++i)
        ++counts.by_status.at(static_cast<std::size_t>(values(i)));
      if (name == "n_dropped") counts.with_dropped += (values.array() > 0).count();
      if (name == answer_converged_name) counts.unconverged += (values.array() == 0).count();
      if (name == findings_name) {
        counts.answered += (values.array() >= 0).count();
        counts.with_findings += (values.array() > 0).count();
      }
      put(variable(file_, name), plan_[k], std::move(values));
    }
    if (name == "dependence_p_value") write_significance(work, j, counts);
  }
  file_.close();
  destination_.commit();
  return counts;
}

}  // namespace grid
