#include "maps.hpp"

#include <unistd.h>

#include <csignal>
#include <numeric>
#include <sstream>

#include "common/format.hpp"
#include "common/utf8.hpp"

namespace grid {
namespace {

// A signal handler may only use what was made ready for it.
std::array<char, 4096> draft_to_remove{};  // NOLINT(*-avoid-non-const-global-variables)

extern "C" void remove_draft_and_stop(int signal) {
  unlink(draft_to_remove.data());
  _exit(128 + signal);
}

// mpirun ends the other ranks with a signal when one dies, and a scheduler does at its time limit.
const std::filesystem::path& guarded(const std::string& path, const std::filesystem::path& draft) {
  if (draft == path)
    throw std::runtime_error("cannot write " + path + ": it is not a regular file");
  draft.string().copy(draft_to_remove.data(), draft_to_remove.size() - 1);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGXFSZ})
    static_cast<void>(std::signal(signal, remove_draft_and_stop));
  return draft;
}

}  // namespace

map_file::map_file(const std::string& path, const source& input, const fit_settings& settings)
    : destination_(path),
      file_(guarded(path, destination_.draft()), netcdf_file::access::create, path) {
  const netcdf_file& in = input.file();
  for (const int dimension : input.map_dimensions()) {
    own_dimension(input, dimension);
    copy_variable(input, in.dimension(dimension).first);
  }
  std::vector<std::string> auxiliary;
  std::istringstream names(in.text(input.variable(), "coordinates"));
  for (std::string name; names >> name;) {
    if (copy_variable(input, name)) auxiliary.push_back(name);
  }
  const std::string mapping = in.text(input.variable(), "grid_mapping");
  define_maps(input, settings, common::joined(auxiliary, " "),
              copy_variable(input, mapping) ? mapping : "");

  file_.set_text(NC_GLOBAL, "Conventions", "CF-1.8");
  file_.set_text(NC_GLOBAL, "source", "gevchain-grid " GEVCHAIN_VERSION);
  file_.set_text(NC_GLOBAL, "model", settings.model);
  file_.set_text(NC_GLOBAL, "extremes", settings.minima ? "minima" : "maxima");
  file_.set_text(NC_GLOBAL, "variable", in.variable_name(input.variable()));
  const long first = input.time().first_year;
  const long last = first + static_cast<long>(input.time().blocks) - 1;
  file_.check(nc_put_att_long(file_.id(), NC_GLOBAL, "first_year", NC_INT, 1, &first));
  file_.check(nc_put_att_long(file_.id(), NC_GLOBAL, "last_year", NC_INT, 1, &last));
}

int map_file::own_dimension(const source& input, int dimension) const {
  const auto [name, length] = input.file().dimension(dimension);
  int id = -1;
  if (nc_inq_dimid(file_.id(), name.c_str(), &id) != NC_NOERR)
    file_.check(nc_def_dim(file_.id(), name.c_str(), length, &id));
  return id;
}

// With its cell bounds. Returns false if there is no such variable, or it varies in time.
bool map_file::copy_variable(const source& input, const std::string& name) const {
  const netcdf_file& in = input.file();
  for (const std::string& each : {name, in.text(in.variable(name), "bounds")}) {
    const int variable = in.variable(each);
    if (variable < 0 || file_.variable(each) >= 0) continue;
    const std::vector<int> dimensions = in.dimensions(variable);
    if (std::count(dimensions.begin(), dimensions.end(), input.time_dimension()) > 0) continue;
    for (const int dimension : dimensions) own_dimension(input, dimension);
    file_.check(nc_copy_var(in.id(), variable, file_.id()));
  }
  return file_.variable(name) >= 0;
}

void map_file::define_maps(const source& input, const fit_settings& settings,
                           const std::string& coordinates, const std::string& mapping) {
  std::vector<int> dimensions;
  for (const int dimension : input.map_dimensions())
    dimensions.push_back(own_dimension(input, dimension));
  const std::string units = common::as_utf8(input.file().text(input.variable(), "units"));
  for (const field& f : fields_of(settings, units)) {
    if (file_.variable(f.name) >= 0)
      file_.fail("the coordinate '" + f.name + "' has the name of a map: rename it");
    const bool is_count = variables_.size() < 2;
    int& id = variables_.emplace_back();
    file_.check(nc_def_var(file_.id(), f.name.c_str(), is_count ? NC_INT : NC_DOUBLE,
                           static_cast<int>(dimensions.size()), dimensions.data(), &id));
    const double fill = NC_FILL_DOUBLE;
    if (!is_count)
      file_.check(nc_put_att_double(file_.id(), id, "_FillValue", NC_DOUBLE, 1, &fill));
    file_.set_text(id, "long_name", f.description);
    file_.set_text(id, "units", f.units);
    file_.set_text(id, "coordinates", coordinates);
    file_.set_text(id, "grid_mapping", mapping);
  }
  std::array<int, status_names.size()> codes{};
  std::iota(codes.begin(), codes.end(), 0);
  file_.check(
      nc_put_att_int(file_.id(), variables_[0], "flag_values", NC_INT, codes.size(), codes.data()));
  file_.set_text(variables_[0], "flag_meanings", common::joined(status_names, " "));
}

void map_file::write(const slab& box, const Eigen::MatrixXd& values) const {
  for (Eigen::Index j = 0; j < values.cols(); ++j) {
    const Eigen::VectorXd filled =
        values.col(j).array().isFinite().select(values.col(j), NC_FILL_DOUBLE);
    file_.check(nc_put_vara_double(file_.id(), variables_[j], box.start.data(), box.count.data(),
                                   filled.data()));
  }
}

void map_file::finish() {
  file_.close();
  destination_.commit();
}

}  // namespace grid
