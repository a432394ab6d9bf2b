#include "checkpoint.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

namespace grid {
namespace {

constexpr const char* signature_name = "gevchain_checkpoint";

}  // namespace

checkpoint::checkpoint(std::string path, const std::string& signature, contents sizes)
    : path_(std::move(path)),
      sizes_(std::move(sizes)),
      descriptor_(::open(path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0)
    throw std::runtime_error("cannot write " + path_ + ": " +
                             std::generic_category().message(errno));
  // Some file systems have no locks, and the run goes ahead there without one.
  if (flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
    throw std::runtime_error("another run is using " + path_);
  if (std::filesystem::file_size(path_) > 0) {
    std::string found;
    try {
      const netcdf_file old(path_, netcdf_file::access::read, path_);
      found = variable(old).text(signature_name);
    } catch (const std::runtime_error&) {
      found.clear();
    }
    if (found.empty())
      throw std::runtime_error("will not write " + path_ +
                               ": it is not a checkpoint, so move it away");
    has_work_ = found == signature;
    note_ = has_work_ ? "the run goes on from " + path_
                      : path_ + " was made from other files or flags, so the run starts afresh";
  }
  if (has_work_) {
    file_ = std::make_unique<netcdf_file>(path_, netcdf_file::access::update, path_);
    return;
  }
  try {
    create(signature);
  } catch (const std::exception&) {
    std::filesystem::remove(path_);
    throw;
  }
}

checkpoint::~checkpoint() {
  file_.reset();
  std::error_code ignored;
  if (!has_work_) std::filesystem::remove(path_, ignored);
  close(descriptor_);
}

void checkpoint::create(const std::string& signature) {
  file_ = std::make_unique<netcdf_file>(path_, netcdf_file::access::scratch, path_);
  const variable root(*file_);
  root.set(signature_name, signature);
  file_->check(nc_set_fill(file_->id(), NC_NOFILL, nullptr));
  int dimensions = 0;
  const auto add = [&](const char* name, nc_type type, const extents& lengths) {
    std::vector<int> ids;
    for (const std::size_t length : lengths) {
      const std::string dimension_name = std::string("d").append(std::to_string(dimensions++));
      file_->check(nc_def_dim(file_->id(), dimension_name.c_str(), length, &ids.emplace_back()));
    }
    root.define(name, type, ids);
  };
  const auto by_cell = [&](std::size_t columns) {
    return slab{sizes_.shape, sizes_.shape}.with(0, 0, columns).count;
  };
  if (sizes_.readings > 0) add("tallies", NC_DOUBLE, by_cell(sizes_.tally_columns));
  add("maps", NC_DOUBLE, by_cell(sizes_.fields));
  // What was never written reads as 0. The marks come last, so that a file which is cut short loses
  // them first.
  if (sizes_.readings > 0) add("read", NC_BYTE, {sizes_.readings});
  add("fitted", NC_BYTE, by_cell(1));
  file_->check(nc_enddef(file_->id()));
  // The library would hand back a stale buffer for what lies past the end of the file.
  file_->close();
  file_ = std::make_unique<netcdf_file>(path_, netcdf_file::access::update, path_);
}

Eigen::MatrixXd checkpoint::get(const char* name, const slab& box, std::size_t first,
                                std::size_t columns) const {
  const slab part = box.with(0, first, columns);
  Eigen::MatrixXd values(box.cells(), columns);
  file_->check(nc_get_vara_double(file_->id(), variable(*file_, name).id(), part.start.data(),
                                  part.count.data(), values.data()));
  return values;
}

void checkpoint::put(const char* name, const slab& box, std::size_t first,
                     const Eigen::MatrixXd& values) const {
  const slab part = box.with(0, first, values.cols());
  file_->check(nc_put_vara_double(file_->id(), variable(*file_, name).id(), part.start.data(),
                                  part.count.data(), values.data()));
}

bool checkpoint::is_read(std::size_t reading) const { return get("read", {}, reading, 1)(0) == 1; }

void checkpoint::keep_tally(std::size_t reading, const slab& box, std::size_t first_column,
                            const Eigen::MatrixXd& tally) {
  put("tallies", box, first_column, tally);
  new_readings_.push_back(reading);
}

Eigen::MatrixXd checkpoint::tallies(const slab& box) const {
  return get("tallies", box, 0, sizes_.tally_columns);
}

bool checkpoint::is_fitted(const slab& box) const {
  return get("fitted", box, 0, 1).minCoeff() == 1;
}

void checkpoint::keep_maps(const slab& box, const Eigen::MatrixXd& maps) {
  put("maps", box, 0, maps);
  new_boxes_.push_back(box);
}

Eigen::MatrixXd checkpoint::map(const slab& box, std::size_t field) const {
  return get("maps", box, field, 1);
}

void checkpoint::flush() const {
  file_->check(nc_sync(file_->id()));
  if (fsync(descriptor_) != 0 && errno != EINVAL)
    file_->fail(std::generic_category().message(errno));
}

void checkpoint::commit() {
  flush();
  for (const std::size_t reading : std::exchange(new_readings_, {}))
    put("read", {}, reading, Eigen::MatrixXd::Ones(1, 1));
  for (const slab& box : std::exchange(new_boxes_, {}))
    put("fitted", box, 0, Eigen::MatrixXd::Ones(static_cast<Eigen::Index>(box.cells()), 1));
  file_->check(nc_sync(file_->id()));
  has_work_ = true;
}

}  // namespace grid
