#include "job.hpp"

#include <sstream>

#include "common/format.hpp"
#include "common/progress_bar.hpp"
#include "covariates.hpp"
#include "read/text.hpp"

namespace grid {
namespace {

constexpr const char* checkpoint_suffix = ".resume";

void check_destination(const settings& s) {
  std::vector<std::string> inputs = s.input.paths;
  if (!s.covariate_file.empty()) inputs.push_back(s.covariate_file);
  for (const char* suffix : {"", checkpoint_suffix, map_file::draft_suffix}) {
    const auto is_output = [&](const std::string& path) {
      return common::same_file(s.output + suffix, path);
    };
    if (std::any_of(inputs.begin(), inputs.end(), is_output))
      throw std::runtime_error("will not write " + s.output + suffix + ": it is the input");
  }
  // If OUT was forgotten after a list of files, the last of them would be lost.
  bool holds_data = false;
  try {
    if (!std::filesystem::is_regular_file(s.output)) return;
    const netcdf_file old(s.output, netcdf_file::access::read, s.output);
    holds_data = variable(old, s.input.variable) &&
                 !variable(old).text("source").starts_with("gevchain-grid");
  } catch (const std::runtime_error&) {
    return;  // it is no NetCDF file
  }
  if (holds_data) {
    throw std::runtime_error("will not write " + s.output + ": it holds '" + s.input.variable +
                             "', and so looks like an input. The last file named is the output");
  }
}

// All that decides the results. The ranks, the threads and the slabs do not.
std::string signature_of(const settings& s, const fit_context& context,
                         const std::vector<field>& fields) {
  std::ostringstream text;
  text << std::hexfloat << GEVCHAIN_VERSION << '\n';
  for (const std::string& path : s.input.paths) {
    text << std::filesystem::canonical(path) << std::filesystem::file_size(path) << ' '
         << static_cast<long long>(
                std::filesystem::last_write_time(path).time_since_epoch().count())
         << '\n';
  }
  text << s.input.variable << '\n'
       << s.input.time << '\n'
       << s.input.blocks.block << ' ' << s.input.blocks.min_coverage << ' '
       << s.input.blocks.interval_hours << ' ' << s.fit.model << ' ' << s.fit.minima << ' '
       << s.fit.logarithmic << ' ' << s.fit.min_blocks << '\n';
  if (s.fit.has_answer()) text << s.fit.draws << ' ' << s.fit.seed << '\n';
  for (const field& f : fields) text << f.name << ": " << f.description << '\n';
  for (const auto& [name, values] : context.covariates) {
    for (const double value : values) text << value << ' ';
  }
  return text.str();
}

void report_answers(const settings& s, const map_counts& counts) {
  std::cout << "The maps answer_* have the recommended analysis of " << counts.answered
            << " cells. Of those, " << counts.with_findings << " have a finding.\n";
  if (counts.unconverged > 0) {
    std::cerr << "warning: cells whose average has not converged: " << counts.unconverged
              << "; answer_converged shows them, and more --draws may mend them\n";
  }
  if (s.fit.compare)
    std::cerr << "note: the maps of --compare come from the fit of " << s.fit.model << '\n';
}

void report(const settings& s, const time_axis& time, const map_counts& counts) {
  common::table rows{{"status", "cells"}};
  for (std::size_t k = 0; k < counts.by_status.size(); ++k) {
    if (counts.by_status.at(k) > 0)
      rows.push_back({status_names.at(k), std::to_string(counts.by_status.at(k))});
  }
  std::cout << "Wrote " << common::as_utf8(s.output) << ": " << s.fit.model << " for "
            << time.blocks << ' ' << time.calendar.unit() << "s from " << time.name(0) << '\n';
  common::print_table(std::cout, rows);
  if (counts.tested > 0) {
    std::cout << "Dependence is significant in " << counts.dependent << " of " << counts.tested
              << " cells, at a false discovery rate of " << s.false_discovery_rate << ".\n";
  }
  if (s.fit.has_answer()) report_answers(s, counts);
  if (counts.with_dropped > 0)
    std::cerr << "note: cells that lose blocks for their coverage: " << counts.with_dropped
              << "; n_dropped counts the blocks\n";
  for (std::size_t end = 0; end < 2; ++end) {
    if (counts.mild_share.at(end) < 0.1) continue;
    std::cerr << "warning: the " << (end == 0 ? "first" : "last") << " step, "
              << time.name(end * (time.blocks - 1)) << ", is probably a part year: it has no time "
              << "bounds, and lies far " << (s.fit.minima ? "above" : "below") << " all others in "
              << common::fixed(100 * counts.mild_share.at(end), 0)
              << "% of the cells. If so, leave it out, as it spoils their fits\n";
  }
  if (counts.by_status[0] == 0 && counts.answered == 0) std::cerr << "warning: no cell has a fit\n";
}

}  // namespace

bool job::run() {
  return ranks_.together([&] { open(); }) && read() && fit() && ranks_.together([&] {
    if (ranks_.leads()) finish();
  });
}

void job::open() {
  check_destination(s_);
  input_ = std::make_unique<record>(s_.input, s_.fit.minima);
  std::vector<std::string> notes = input_->notes();
  context_ = {common::as_utf8(input_->first().data().text("units")), input_->time().calendar.unit(),
              input_->time().forms_blocks()};
  context_.unchecked_ends = input_->time().unchecked_ends;
  add_covariates(notes);
  fields_ = fields_of(s_.fit, context_);
  plan();
  if (!ranks_.leads()) return;
  const std::string layout =
      "\n" + std::to_string(tiles_.size()) + ' ' + std::to_string(stretches_.size());
  done_ = std::make_unique<checkpoint>(
      s_.output + checkpoint_suffix, signature_of(s_, context_, fields_) + layout,
      checkpoint::contents{input_->first().shape(), fields_.size(), columns_.back(),
                           tiles_.size() * stretches_.size()});
  if (!done_->note().empty()) notes.push_back(done_->note());
  static_cast<void>(
      map_file(s_, *input_, context_, fields_));  // so that it cannot fail only at the end
  for (const std::string& note : notes) std::cerr << "note: " << common::as_utf8(note) << '\n';
}

void job::add_covariates(std::vector<std::string>& notes) {
  const time_axis& time = input_->time();
  for (const std::vector<std::string>& names : s_.fit.covariates) {
    for (const std::string& name : names) {
      if (context_.covariates.contains(name)) continue;
      std::vector<double>& x = context_.covariates[name] =
          read_covariate(name, s_.covariate_file, s_.input, time, notes);
      if (const auto& asked = s_.fit.compare; asked && asked->covariate == name) {
        const std::string far =
            common::extrapolation_warning(*asked, std::span(x).first(time.blocks));
        if (!far.empty()) notes.push_back(far);
      }
      if (const auto given = s_.future.find(analyze::lowercase(name)); given != s_.future.end())
        x.back() = given->second;
      if (std::isfinite(x.back())) continue;
      x.back() = x[time.blocks - 1];
      notes.push_back("the levels are for the last value of '" + name + "', " +
                      common::significant(x.back(), 6) + "; --future chooses another");
    }
  }
}

void job::plan() {
  const extents shape = input_->first().shape();
  const std::size_t chunk = size_of(input_->chunk_cells());
  // A kill loses the slabs in hand, and the recommended analysis is slow.
  const std::size_t most_cells = s_.fit.has_answer() ? 512 : most_values;
  // The slabs are also small enough that every rank gets several.
  const auto slab_cells = [&](std::size_t values) {
    if (s_.slab_cells > 0) return s_.slab_cells;
    return std::min({most_values / std::max({values, fields_.size(), std::size_t{40}}), most_cells,
                     1 + size_of(shape) / (8 * ranks_.size())});
  };
  const std::size_t tally = input_->time().blocks * input_->tally_width();
  // Whether to read ahead must not depend on the ranks, or a run could not go on with others.
  const std::size_t direct =
      std::min(most_cells, most_values / std::max(tally, input_->chunk_steps()));
  if (chunk <= (s_.slab_cells > 0 ? s_.slab_cells : std::min(direct, 1 + size_of(shape) / 8))) {
    slabs_ = {shape, slab_cells(std::max(tally, input_->chunk_steps())), input_->chunk_cells()};
    return;
  }
  tiles_ = {shape, most_values / 4 / input_->chunk_steps(), input_->chunk_cells()};
  stretches_ = input_->stretches(tiles_[0].cells());
  for (const stretch& part : stretches_)
    columns_.push_back(columns_.back() + part.blocks.size() * input_->tally_width());
  slabs_ = {shape, slab_cells(std::max(tally, columns_.back()))};
}

bool job::work_through(const stage& work) {
  Eigen::MatrixXd left;  // the numbers of the pieces
  const auto find_left = [&] {
    std::vector<double> pieces;
    for (std::size_t k = 0; ranks_.leads() && k < work.pieces; ++k) {
      if (!work.is_done(k)) pieces.push_back(static_cast<double>(k));
    }
    left = Eigen::VectorXd::Map(pieces.data(), std::ssize(pieces));
  };
  const auto share_left = [&] {
    left = ranks_.scatter([&](std::size_t /*rank*/) { return left; });
  };
  if (!ranks_.together(find_left) || !ranks_.together(share_left)) return false;

  common::progress_bar bar(work.label);
  const auto count = static_cast<std::size_t>(left.size());
  for (std::size_t first = 0; first < count; first += ranks_.size()) {
    const auto has_piece = [&](std::size_t rank) { return first + rank < count; };
    const auto piece = [&](std::size_t rank) {
      return static_cast<std::size_t>(left(static_cast<Eigen::Index>(first + rank)));
    };
    Eigen::MatrixXd values;
    const auto supply = [&] {
      values = ranks_.scatter([&](std::size_t rank) {
        return has_piece(rank) ? work.supply(piece(rank)) : Eigen::MatrixXd();
      });
    };
    const auto compute = [&] {
      if (has_piece(ranks_.rank())) values = work.compute(piece(ranks_.rank()), values);
    };
    const auto keep = [&] {
      ranks_.gather(values, [&](std::size_t rank, const Eigen::MatrixXd& result) {
        if (has_piece(rank)) work.keep(piece(rank), result);
      });
      if (ranks_.leads()) done_->commit();
    };
    if ((work.supply && !ranks_.together(supply)) || !ranks_.together(compute) ||
        !ranks_.together(keep))
      return false;
    const std::size_t finished = work.pieces - count + std::min(count, first + ranks_.size());
    if (ranks_.leads()) bar(static_cast<double>(finished) / static_cast<double>(work.pieces));
  }
  return true;
}

bool job::read() {
  // The tiles of one stretch come together, so that its file is opened once.
  const auto tile = [&](std::size_t k) { return tiles_[k % tiles_.size()]; };
  return work_through({"reading",
                       tiles_.size() * stretches_.size(),
                       [&](std::size_t k) { return done_->is_read(k); },
                       {},
                       [&](std::size_t k, const auto& /*nothing*/) {
                         return input_->tally(tile(k), stretches_[k / tiles_.size()]);
                       },
                       [&](std::size_t k, const auto& tally) {
                         done_->keep_tally(k, tile(k), columns_[k / tiles_.size()], tally);
                       }});
}

bool job::fit() {
  const bool is_direct = stretches_.empty();
  stage work{"fitting",
             slabs_.size(),
             [&](std::size_t k) { return done_->is_fitted(slabs_[k]); },
             {},
             [&](std::size_t k, const Eigen::MatrixXd& tallies) {
               Eigen::VectorXd dropped;
               const Eigen::MatrixXd series = input_->extrema(
                   is_direct ? input_->tally(slabs_[k]) : input_->merge(tallies, stretches_),
                   dropped);
               return fit_cells(series, dropped, s_.fit, context_);
             },
             [&](std::size_t k, const auto& maps) { done_->keep_maps(slabs_[k], maps); }};
  if (!is_direct) work.supply = [&](std::size_t k) { return done_->tallies(slabs_[k]); };
  return work_through(work);
}

void job::finish() {
  const map_counts counts = map_file(s_, *input_, context_, fields_).write(*done_);
  done_->discard();
  report(s_, input_->time(), counts);
}

}  // namespace grid
