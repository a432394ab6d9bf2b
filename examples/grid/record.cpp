#include "record.hpp"

#include "common/format.hpp"
#include "read/coverage.hpp"

namespace grid {
namespace {

// Numbers as they are, and text by its characters.
std::vector<double> contents_of(const variable& v) {
  if (v.type() != NC_STRING && v.type() != NC_CHAR) return v.values();
  const std::size_t size = v.size();
  std::string text(size, ' ');
  if (v.type() == NC_CHAR) {
    v.file().check(nc_get_var_text(v.group(), v.id(), text.data()));
  } else {
    std::vector<char*> parts(size);
    v.file().check(nc_get_var_string(v.group(), v.id(), parts.data()));
    for (const char* part : parts) text += part != nullptr ? part : "";
    nc_free_string(size, parts.data());
  }
  std::erase_if(text,
                [](char c) { return c == ' ' || c == '\0'; });  // files pad their names differently
  return {text.begin(), text.end()};
}

// A coordinate that locates the cells; false if it is absent, or has to do with time.
variable place_coordinate(const source& file, const std::string& name) {
  const variable v = file.data().find(name);
  if (!v) return v;
  const bool is_usable = v.type() <= NC_STRING && !has_origin(v.text("units")) &&
                         !v.varies_along(file.time_dimension());
  return is_usable ? v : variable(v.file(), -1, -1);
}

// To the precision of a float, as one file may store them so.
bool are_alike(const std::vector<double>& a, const std::vector<double>& b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(), [](double x, double y) {
    return !(std::abs(x - y) > 1e-6 * std::max({std::abs(x), std::abs(y), 1.0}));
  });
}

}  // namespace

record::record(input_settings settings, bool minima)
    : settings_(std::move(settings)),
      sign_(minima ? -1 : 1),
      first_(std::make_unique<source>(settings_.paths.front(), settings_.variable, settings_.time)),
      chunk_cells_(first_->map_dimensions().size(), 1) {
  const extents shape = first_->shape();
  std::vector<time_step> steps;
  for (std::size_t k = 0; k < settings_.paths.size(); ++k) {
    const source& file = open(k);
    if (k > 0) check_grid(file, settings_.paths[k]);
    for (const time_step& step : file.steps()) steps.push_back(step);
    starts_.push_back(steps.size());
    file_chunk_steps_.push_back(file.chunk_steps());
    chunk_steps_ = std::max(chunk_steps_, file.chunk_steps());
    for (std::size_t d = 0; d < shape.size(); ++d)
      chunk_cells_[d] = std::min(shape[d], std::lcm(chunk_cells_[d], file.chunk_cells()[d]));
    if (notes_.empty() && !file.unpack().note.empty()) notes_.push_back(file.unpack().note);
  }
  if (!first_->time_coordinate())
    notes_.emplace_back("the time has no coordinate, so its steps are taken as the years from 1");
  if (const double zone = zone_of(first_->time_coordinate().text("units")); zone != 0) {
    notes_.push_back("the times are in a zone " + common::significant(zone) +
                     " hours from UTC, and blocks are formed and named in UTC");
  }
  try {
    time_ = make_time_axis(steps, first_->calendar(), settings_.blocks);
  } catch (const std::runtime_error& error) {
    throw std::runtime_error((settings_.paths.size() == 1 ? settings_.paths[0] + ": " : "") +
                             error.what());
  }
  notes_.insert(notes_.end(), time_.notes.begin(), time_.notes.end());
}

const source& record::open(std::size_t file) {
  if (file == 0) return *first_;
  if (latest_file_ != file) {
    latest_ = std::make_unique<source>(settings_.paths[file], settings_.variable, settings_.time);
    latest_file_ = file;
  }
  return *latest_;
}

void record::check_grid(const source& other, const std::string& path) const {
  const auto require = [&](bool holds, const std::string& what) {
    if (!holds) throw std::runtime_error(path + ": " + what + " not that of " + settings_.paths[0]);
  };
  const std::vector<dimension>& own = first_->map_dimensions();
  require(std::equal(own.begin(), own.end(), other.map_dimensions().begin(),
                     other.map_dimensions().end(),
                     [](const dimension& a, const dimension& b) {
                       return a.name == b.name && a.length == b.length;
                     }),
          "the order or the length of its dimensions is");
  std::vector<std::string> names = words_of(first_->data().text("coordinates"));
  for (const dimension& d : own) names.push_back(d.name);
  for (const std::string& name : names) {
    const variable a = place_coordinate(*first_, name);
    const variable b = place_coordinate(other, name);
    require(!a || !b || are_alike(contents_of(a), contents_of(b)),
            "its coordinate '" + name + "' is");
  }
  require(other.data().text("units") == first_->data().text("units"), "the unit of its values is");
  require(other.calendar().agrees_with(first_->calendar()), "its calendar is");
}

stretch record::whole(std::size_t file) const {
  stretch all{file, 0, starts_[file + 1] - starts_[file], std::vector<long>(time_.blocks)};
  std::iota(all.blocks.begin(), all.blocks.end(), 0);
  return all;
}

std::vector<stretch> record::stretches(std::size_t cells) const {
  std::vector<stretch> parts;
  for (std::size_t file = 0; file < settings_.paths.size(); ++file) {
    parts.push_back({file, 0, 0});
    for (std::size_t i = 0; i < starts_[file + 1] - starts_[file]; ++i) {
      const long block = time_.block[starts_[file] + i];
      const std::vector<long>& so_far = parts.back().blocks;
      const bool is_new =
          block >= 0 && std::find(so_far.begin(), so_far.end(), block) == so_far.end();
      // A stretch ends with a chunk, once it is of some size and has passed the end of a block.
      if (i % file_chunk_steps_[file] == 0 && parts.back().count * cells >= most_values / 4 &&
          so_far.size() + (is_new ? 1 : 0) > 1)
        parts.push_back({file, i, 0});
      stretch& part = parts.back();
      ++part.count;
      if (block >= 0 && (is_new || part.blocks.empty())) part.blocks.push_back(block);
    }
  }
  std::erase_if(parts, [](const stretch& part) { return part.blocks.empty(); });
  return parts;
}

Eigen::MatrixXd record::empty_tally(std::size_t cells, std::size_t blocks) const {
  Eigen::MatrixXd tally(cells, blocks * tally_width());
  for (Eigen::Index j = 0; j < tally.cols(); ++j)
    tally.col(j).setConstant(j % static_cast<Eigen::Index>(tally_width()) == 0 ? std::nan("") : 0);
  return tally;
}

void record::add(const slab& box, const stretch& part, Eigen::MatrixXd& tally) {
  const std::size_t chunk = file_chunk_steps_[part.file];
  const std::size_t cells = box.cells();
  const std::size_t at_once = std::max<std::size_t>(1, most_values / cells / chunk) * chunk;
  const long* const blocks = &time_.block[starts_[part.file]];
  std::vector<double> stored;
  for (std::size_t first = part.first; first < part.first + part.count; first += at_once) {
    const std::size_t count = std::min(at_once, part.first + part.count - first);
    if (std::all_of(blocks + first, blocks + first + count, [](long t) { return t < 0; })) continue;
    const source& file = open(part.file);
    const std::size_t run = file.read(box, first, count, stored);
    for (std::size_t i = 0; i < count; ++i) {
      if (blocks[first + i] < 0) continue;
      const auto column = std::find(part.blocks.begin(), part.blocks.end(), blocks[first + i]) -
                          part.blocks.begin();
      double* const greatest = tally.data() + column * tally_width() * cells;
      const double weight = time_.forms_blocks() ? time_.weight[starts_[part.file] + first + i] : 0;
      for (std::size_t start = 0; start < cells; start += run) {
        const double* const numbers = &stored[start * count + i * run] - start;
        for (std::size_t cell = start; cell < start + run; ++cell) {
          const double value = sign_ * file.unpack()(numbers[cell]);
          if (std::isnan(value)) continue;
          if (!(value <= greatest[cell])) greatest[cell] = value;
          if (weight > 0) greatest[cells + cell] += weight;
        }
      }
    }
  }
}

Eigen::MatrixXd record::tally(const slab& box, const stretch& part) {
  Eigen::MatrixXd found = empty_tally(box.cells(), part.blocks.size());
  add(box, part, found);
  return found;
}

Eigen::MatrixXd record::tally(const slab& box) {
  Eigen::MatrixXd found = empty_tally(box.cells(), time_.blocks);
  for (std::size_t file = 0; file < settings_.paths.size(); ++file) add(box, whole(file), found);
  return found;
}

Eigen::MatrixXd record::merge(const Eigen::MatrixXd& tallies,
                              const std::vector<stretch>& parts) const {
  Eigen::MatrixXd all = empty_tally(tallies.rows(), time_.blocks);
  const auto width = static_cast<Eigen::Index>(tally_width());
  Eigen::Index from = 0;
  for (const stretch& part : parts) {
    for (const long block : part.blocks) {
      for (Eigen::Index cell = 0; cell < all.rows(); ++cell) {
        all(cell, block * width) = std::fmax(all(cell, block * width), tallies(cell, from));
        if (width == 2) all(cell, 2 * block + 1) += tallies(cell, from + 1);
      }
      from += width;
    }
  }
  return all;
}

Eigen::MatrixXd record::extrema(Eigen::MatrixXd tally, Eigen::VectorXd& dropped) const {
  dropped.setZero(tally.rows());
  for (Eigen::Index t = 0; t < std::ssize(time_.needed); ++t) {
    for (Eigen::Index cell = 0; cell < tally.rows(); ++cell) {
      const bool is_short =
          !std::isnan(tally(cell, 2 * t)) && tally(cell, 2 * t + 1) < time_.needed[t];
      dropped[cell] += is_short ? 1 : 0;
      tally(cell, t) = is_short ? std::nan("") : tally(cell, 2 * t);
    }
  }
  tally.conservativeResize(Eigen::NoChange, static_cast<Eigen::Index>(time_.blocks));
  tally *= sign_;
  return tally;
}

std::vector<double> record::means() {
  analyze::block_means means(time_.blocks);
  const slab cell = slab_plan(first_->shape(), 1)[0];
  std::vector<double> stored;
  for (std::size_t k = 0; k < settings_.paths.size(); ++k) {
    const source& file = open(k);
    file.read(cell, 0, starts_[k + 1] - starts_[k], stored);
    for (std::size_t i = 0; i < stored.size(); ++i) {
      const std::size_t step = starts_[k] + i;
      means.add(time_.block[step], file.unpack()(stored[i]),
                time_.forms_blocks() ? time_.weight[step] : 1);
    }
  }
  return means.values(time_.needed);
}

}  // namespace grid
