#include "source.hpp"

#include <iterator>
#include <sstream>

#include "common/format.hpp"
#include "read/text.hpp"

namespace grid {
namespace {

// The paths of the variables in a group and in those within it.
std::vector<std::string> variables_in(const netcdf_file& file, int group,
                                      const std::string& prefix) {
  int count = 0;
  file.check(nc_inq_nvars(group, &count));
  std::vector<std::string> paths(count);
  for (int id = 0; id < count; ++id) paths[id] = prefix + variable(file, group, id).name();
  file.check(nc_inq_grps(group, &count, nullptr));
  std::vector<int> inner(count);
  file.check(nc_inq_grps(group, nullptr, inner.data()));
  for (const int id : inner) {
    std::array<char, NC_MAX_NAME + 1> name{};
    file.check(nc_inq_grpname(id, name.data()));
    for (std::string& path : variables_in(file, id, prefix + name.data() + '/'))
      paths.push_back(std::move(path));
  }
  return paths;
}

variable find_data(const netcdf_file& file, const std::string& path, const std::string& name) {
  check_whole(file, path);
  if (const variable found(file, name); found) return found;
  file.fail("there is no variable '" + name + "'; there are " +
            common::joined(variables_in(file, file.id(), "")));
}

bool is_marked_as_time(const variable& v) {
  return v.text("axis") == "T" || v.text("standard_name") == "time";
}

// Whether the values are 0, 1, 2 ... or 1, 2, 3 ...
bool counts_steps(const variable& v) {
  const std::vector<double> values = v.values();
  return !values.empty() && (values[0] == 0 || values[0] == 1) &&
         values.back() - values[0] + 1 == static_cast<double>(values.size());
}

std::vector<double> unpacked(const variable& v) {
  std::vector<double> values = v.values();
  std::transform(values.begin(), values.end(), values.begin(), packing(v));
  return values;
}

cf_calendar calendar_named_by(const variable& v) {
  const std::vector<double> lengths = v.numbers("month_lengths");
  try {
    const cf_calendar known(v.text("calendar"));
    if (lengths.empty() || (known.has_months(lengths) && v.numbers("leap_year").empty()))
      return known;
  } catch (const std::runtime_error& error) {
    if (lengths.empty()) v.file().fail(error.what());
  }
  v.file().fail(
      "a calendar of the file's own, by month_lengths, is not offered: remove that attribute, and "
      "name a calendar such as noleap or 360_day");
}

}  // namespace

std::vector<std::string> words_of(const std::string& text) {
  std::istringstream words(text);
  return {std::istream_iterator<std::string>(words), {}};
}

source::source(const std::string& path, const std::string& name, const std::string& time_name)
    : file_(path, netcdf_file::access::read, path),
      data_(find_data(file_, path, name)),
      unpack_(data_),
      coordinate_(file_, -1, -1) {
  find_time(time_name);
  if (size_of(shape()) == 0) file_.fail("the grid has no cells");
  find_chunks();
}

extents source::shape() const {
  extents lengths;
  for (const dimension& d : map_dimensions_) lengths.push_back(d.length);
  return lengths;
}

void source::find_time(const std::string& time_name) {
  const std::vector<dimension> all = data_.dimensions();
  const variable named = data_.find(time_name);
  const auto is_named = [&](const dimension& d) {
    return d.name == time_name || named.lies_along(d);
  };
  const auto is_time = [&](const dimension& d) {
    const variable own = data_.find(d.name);
    return analyze::is_one_of(d.name, {"time", "year", "years"}) || d.name == "t" ||
           is_marked_as_time(own) || has_origin(own.text("units"));
  };
  const auto has_times = [&](const dimension& d) {
    return has_origin(coordinate_along(d).text("units"));
  };
  std::vector<std::size_t> found;
  const auto look_for = [&](const auto& test) {
    for (std::size_t k = 0; k < all.size(); ++k) {
      if (test(all[k])) found.push_back(k);
    }
  };
  time_name.empty() ? look_for(is_time) : look_for(is_named);
  if (found.empty() && time_name.empty()) look_for(has_times);
  if (found.size() != 1) {
    std::vector<std::string> names;
    names.reserve(all.size());
    for (const dimension& d : all) names.push_back(d.name);
    file_.fail("cannot tell the time dimension among (" + common::joined(names) +
               "): name it with --time");
  }
  time_ = all[time_position_ = found[0]];
  map_dimensions_ = all;
  map_dimensions_.erase(map_dimensions_.begin() + static_cast<std::ptrdiff_t>(time_position_));
  coordinate_ =
      time_name != time_.name && named.lies_along(time_) ? named : coordinate_along(time_);
}

// A dimension's own coordinate may be a mere index, beside another variable that holds the times.
variable source::coordinate_along(const dimension& d) const {
  const variable own = data_.find(d.name);
  if (own.lies_along(d) && has_origin(own.text("units"))) return own;
  const auto times_among = [&](const std::vector<std::string>& names) {
    std::vector<variable> found;
    for (const std::string& name : names) {
      const variable v = data_.find(name);
      if (v.lies_along(d) && (has_origin(v.text("units")) || is_marked_as_time(v)))
        found.push_back(v);
    }
    if (found.size() < 2) return found.empty() ? variable(file_, -1, -1) : found[0];
    std::erase_if(found, [](const variable& v) {
      return !is_marked_as_time(v) || !has_origin(v.text("units"));
    });
    if (found.size() != 1)
      file_.fail("several variables give times along '" + d.name + "': name one with --time");
    return found[0];
  };
  if (const variable named = times_among(words_of(data_.text("coordinates"))); named) return named;
  if (const variable years = data_.find("year"); years.lies_along(d)) return years;
  // Some writers name no coordinates. A variable such as the date of each extremum must not outrank
  // years.
  if (own.lies_along(d) && !counts_steps(own)) return own;
  if (const variable other = times_among(variables_in(file_, data_.group(), "")); other)
    return other;
  return own.lies_along(d) ? own : variable(file_, -1, -1);
}

cf_calendar source::calendar() const { return calendar_named_by(coordinate_); }

std::vector<time_step> source::steps() const {
  const variable bounds =
      coordinate_ ? coordinate_.find(coordinate_.text("bounds") + coordinate_.text("climatology"))
                  : coordinate_;
  const std::vector<dimension> over = bounds ? bounds.dimensions() : std::vector<dimension>{};
  const bool is_turned = over.size() == 2 && over[1].id == time_.id;
  std::vector<time_step> all;
  if (over.size() != 2 || over[is_turned ? 1 : 0].id != time_.id ||
      over[is_turned ? 0 : 1].length != 2) {
    for (const double day : days_of(coordinate_)) all.push_back({day, 0});
    return all;
  }
  // A step's own stamp may lie at its end, and so in the next block. It may even be missing.
  const std::vector<double> ends = days_of(bounds);
  std::vector<double> stamps = unpacked(coordinate_);
  const bool has_stamps =
      std::all_of(stamps.begin(), stamps.end(), [](double v) { return std::abs(v) < 1e30; });
  if (has_stamps) stamps = days_of(coordinate_);
  for (std::size_t i = 0; i < time_.length; ++i) {
    const double first = ends[is_turned ? i : 2 * i];
    const double second = ends[is_turned ? time_.length + i : 2 * i + 1];
    const double middle = (first + second) / 2;
    all.push_back({middle, std::abs(second - first), has_stamps ? stamps[i] : middle});
    // A stamp may be the New Year's Day of the year that names its step, but no further off.
    if (std::abs(middle - all[i].stamp) > all[i].length / 2 + 367)
      file_.fail("the bounds '" + bounds.name() +
                 "' lie years from their times: check their units");
  }
  return all;
}

// Bounds take the units and the calendar of their times, unless they have their own.
std::vector<double> source::days_of(const variable& v) const {
  std::vector<double> values(time_.length);
  std::iota(values.begin(), values.end(), 1);
  if (v) values = unpacked(v);
  const cf_calendar known = calendar_named_by(v.text("calendar").empty() ? coordinate_ : v);
  if (!known.agrees_with(calendar()))
    file_.fail("the bounds '" + v.name() + "' have another calendar than their times");
  try {
    return known.days_of(std::move(values),
                         (has_origin(v.text("units")) ? v : coordinate_).text("units"));
  } catch (const std::runtime_error& error) {
    file_.fail(error.what());
  }
}

void source::find_chunks() {
  int storage = NC_CONTIGUOUS;
  extents chunk(map_dimensions_.size() + 1, 1);
  file_.check(nc_inq_var_chunking(data_.group(), data_.id(), &storage, chunk.data()));
  if (storage == NC_CHUNKED) {
    // Each chunk is read once and whole, so a cache would only take memory.
    file_.check(nc_set_var_chunk_cache(data_.group(), data_.id(), 0, 1, 1));
  } else {
    chunk.assign(chunk.size(), 1);
    if (time_position_ == map_dimensions_.size())
      chunk.back() = std::min(time_.length, most_values);
  }
  chunk_steps_ =
      std::clamp<std::size_t>(time_.length, 1, std::max<std::size_t>(chunk[time_position_], 1));
  chunk.erase(chunk.begin() + static_cast<std::ptrdiff_t>(time_position_));
  chunk_cells_ = chunk;
}

std::size_t source::read(const slab& box, std::size_t first, std::size_t count,
                         std::vector<double>& stored) const {
  const slab part = box.with(time_position_, first, count);
  stored.resize(part.cells());
  file_.check(nc_get_vara_double(data_.group(), data_.id(), part.start.data(), part.count.data(),
                                 stored.data()));
  return size_of(
      {box.count.begin() + static_cast<std::ptrdiff_t>(time_position_), box.count.end()});
}

}  // namespace grid
