#include "coordinates.hpp"

#include "common/format.hpp"

namespace grid {
namespace {

class copier {
 public:
  copier(const source& input, const netcdf_file& output) : input_(input), out_(output) {}

  int copy(const dimension& d) const {
    int id = -1;
    std::size_t length = d.length;
    if (nc_inq_dimid(out_.id(), d.name.c_str(), &id) == NC_NOERR) {
      out_.check(nc_inq_dimlen(out_.id(), id, &length));
    } else {
      out_.check(nc_def_dim(out_.id(), d.name.c_str(), d.length, &id));
    }
    if (length != d.length)
      out_.fail("two dimensions of the input are named '" + d.name + "': rename one");
    return id;
  }

  /// With its cell bounds. Returns its name in the output, which is empty if it cannot be there.
  std::string copy(const variable& v) const {
    if (!copy_alone(v)) return "";
    const variable bounds = v.find(v.text("bounds"));
    if (copy_alone(bounds)) variable(out_, v.name()).set("bounds", bounds.name());
    return v.name();
  }

 private:
  bool copy_alone(const variable& v) const {
    if (!v || v.type() > NC_STRING) return false;
    if (variable(out_, v.name())) return true;
    if (v.varies_along(input_.time_dimension())) return false;
    std::vector<int> ids;
    extents shape;
    for (const dimension& d : v.dimensions()) {
      ids.push_back(copy(d));
      shape.push_back(d.length);
    }
    const variable twin = variable(out_).define(v.name(), v.type(), ids);
    int attributes = 0;
    v.file().check(nc_inq_varnatts(v.group(), v.id(), &attributes));
    for (int k = 0; k < attributes; ++k) {
      std::array<char, NC_MAX_NAME + 1> name{};
      v.file().check(nc_inq_attname(v.group(), v.id(), k, name.data()));
      if (v.type_of(name.data()) <= NC_STRING && name.data() != std::string_view("bounds"))
        out_.check(nc_copy_att(v.group(), v.id(), name.data(), twin.group(), twin.id()));
    }
    if (size_of(shape) > 0) copy_values(v, twin, slab_plan(shape, most_values));
    return true;
  }

  void copy_values(const variable& from, const variable& to, const slab_plan& plan) const {
    for (std::size_t k = 0; k < plan.size(); ++k) {
      const slab box = plan[k];
      std::vector<char*> room(box.cells());  // a pointer is as wide as any number
      from.file().check(
          nc_get_vara(from.group(), from.id(), box.start.data(), box.count.data(), room.data()));
      const int status =
          nc_put_vara(to.group(), to.id(), box.start.data(), box.count.data(), room.data());
      if (from.type() == NC_STRING) nc_free_string(room.size(), room.data());
      out_.check(status);
    }
  }

  const source& input_;
  const netcdf_file& out_;
};

}  // namespace

map_frame copy_frame(const source& input, const netcdf_file& output) {
  static_assert(sizeof(char*) >= sizeof(double));
  const copier copying(input, output);
  const variable& data = input.data();
  map_frame frame;
  for (const dimension& d : input.map_dimensions()) {
    frame.dimensions.push_back(copying.copy(d));
    copying.copy(data.find(d.name));
  }
  // A grid mapping is a name, or is such as "crs: lat lon".
  const auto copy_named = [&](const char* attribute) {
    std::vector<std::string> kept;
    bool is_listed = true;  // whether the latest mapping is there
    for (std::string word : words_of(data.text(attribute))) {
      const bool heads = word.ends_with(':');
      if (heads) word.pop_back();
      const std::string name = copying.copy(data.find(word));
      if (heads) is_listed = !name.empty();
      if (is_listed && !name.empty()) kept.push_back(heads ? name + ':' : name);
    }
    return common::joined(kept, " ");
  };
  frame.coordinates = copy_named("coordinates");
  frame.grid_mapping = copy_named("grid_mapping");
  return frame;
}

}  // namespace grid
