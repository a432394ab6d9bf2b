// gevchain-grid: a fit for every cell of a NetCDF grid, alone or under mpirun.
#include <numeric>
#include <optional>

#include "common/command_line.hpp"
#include "common/format.hpp"
#include "common/progress_bar.hpp"
#include "maps.hpp"
#include "team.hpp"

namespace grid {
namespace {

struct settings {
  std::string input;
  std::string output;
  std::string variable;
  std::string time;
  std::size_t slab_cells = 0;
  fit_settings fit;
};

// In each round every rank fits one slab, and the leader writes them all.
class job {
 public:
  job(const team& ranks, const settings& s) : ranks_(ranks), s_(s) {}

  bool run() {
    if (!ranks_.together([&] { open(); })) return false;
    common::progress_bar bar("fitting");
    for (std::size_t first = 0; first < plan_->size(); first += ranks_.size()) {
      const std::size_t own = first + ranks_.rank();
      const auto fit = [&] {
        values_ = own < plan_->size() ? fit_cells(input_->read((*plan_)[own]), s_.fit)
                                      : Eigen::MatrixXd();
      };
      if (!ranks_.together(fit) || !ranks_.together([&] { collect(first); })) return false;
      if (ranks_.leads())
        bar(std::min(
            1.0, static_cast<double>(first + ranks_.size()) / static_cast<double>(plan_->size())));
    }
    return ranks_.together([&] {
      if (output_) output_->finish();
    });
  }

  void report() const {
    common::table rows{{"status", "cells"}};
    for (std::size_t k = 0; k < counts_.size(); ++k) {
      if (counts_.at(k) > 0) rows.push_back({status_names.at(k), std::to_string(counts_.at(k))});
    }
    std::cout << "Wrote " << common::as_utf8(s_.output) << ": " << s_.fit.model << " for "
              << input_->time().blocks << " years from " << input_->time().first_year << '\n';
    common::print_table(std::cout, rows);
    if (counts_[0] == 0) std::cerr << "warning: no cell has a fit\n";
  }

 private:
  void open() {
    if (common::same_file(s_.output, s_.input))
      throw std::runtime_error("will not write " + s_.output + ": it is the input");
    const source& in = input_.emplace(s_.input, s_.variable, s_.time);
    // At most four million values, and small enough that every rank gets several slabs.
    const std::size_t cells =
        std::accumulate(in.shape().begin(), in.shape().end(), std::size_t{1}, std::multiplies());
    const std::size_t usual = std::min(4'000'000 / std::max<std::size_t>(in.time().blocks, 40),
                                       1 + cells / (8 * ranks_.size()));
    plan_.emplace(in.shape(), s_.slab_cells > 0 ? s_.slab_cells : usual);
    if (ranks_.leads()) output_.emplace(s_.output, in, s_.fit);
  }

  void collect(std::size_t first) {
    const auto all_of = [](Eigen::MatrixXd& m) { return std::span(m.data(), m.size()); };
    if (!ranks_.leads()) {
      if (values_.size() > 0) team::send_to_leader(all_of(values_));
      return;
    }
    // After a failed write the others' slabs are still received, so that no sender is left waiting.
    std::exception_ptr failure;
    for (std::size_t rank = 0; rank < ranks_.size() && first + rank < plan_->size(); ++rank) {
      const slab box = (*plan_)[first + rank];
      values_.resize(static_cast<Eigen::Index>(box.cells), values_.cols());
      if (rank > 0) team::receive(all_of(values_), rank);
      try {
        for (const double status : values_.col(0)) ++counts_.at(static_cast<std::size_t>(status));
        output_->write(box, values_);
      } catch (const std::exception&) {
        failure = std::current_exception();
      }
    }
    if (failure) std::rethrow_exception(failure);
  }

  const team& ranks_;
  const settings& s_;
  std::optional<source> input_;
  std::optional<slab_plan> plan_;
  std::optional<map_file> output_;
  Eigen::MatrixXd values_;
  std::array<std::size_t, status_names.size()> counts_{};
};

void describe_flags(CLI::App& app, settings& s) {
  common::complain_in_utf8(app);
  app.set_version_flag("--version", "gevchain-grid " GEVCHAIN_VERSION);
  app.footer(
      "A shape xi > 0 is heavy-tailed. With --minima the parameters describe the negated "
      "series.\n\nExamples:\n"
      "  gevchain-grid txx.nc maps.nc --variable txx --model M4\n  mpirun -n 64 gevchain-grid "
      "tnn.nc maps.nc --variable tnn --minima");
  app.add_option("IN", s.input, "A NetCDF file of annual extrema")->required();
  app.add_option("OUT", s.output, "The NetCDF file of maps to write")->required();
  common::add_option(app, "--variable", s.variable, "The variable that holds the extrema")
      ->required();
  common::add_option(app, "--time", s.time, "Its time dimension [detected]");
  common::add_option(app, "--model", s.fit.model,
                     "M2 and M4 have a trend, and M3 and M4 dependence [M4]")
      ->transform(CLI::IsMember({"M1", "M2", "M3", "M4"}, CLI::ignore_case));
  common::add_option(app, "--family", s.fit.family, "The dependence [logistic]")
      ->check(CLI::IsMember({"logistic", "gaussian", "husler-reiss"}));
  app.add_flag("--minima", s.fit.minima, "The extrema are minima");
  common::add_option(app, "--return-periods", s.fit.return_periods, "In years [10,100]")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->check(CLI::Range(1.001, 1e9));
  common::add_option(app, "--min-blocks", s.fit.min_blocks,
                     "A cell with fewer years gets no fit [10]")
      ->check(CLI::Range(1, 100'000));
  common::add_option(app, "--threads", s.fit.threads,
                     "For each rank [1 under mpirun, and otherwise one for each core]")
      ->check(CLI::Range(0, 1024));
  common::add_option(app, "--slab-cells", s.slab_cells,
                     "The cells that a rank holds at once [four million values' worth]")
      ->check(CLI::Range(1, 10'000'000));
}

}  // namespace
}  // namespace grid

int main(int argc, char** argv) try {
  const grid::team ranks;
  grid::settings s;
  s.fit.threads = ranks.size() > 1 ? 1 : 0;
  CLI::App app("Fits a GEV model to every cell of a grid, and writes maps of the results.",
               "gevchain-grid");
  grid::describe_flags(app, s);
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    if (ranks.leads()) app.exit(error);
    return error.get_exit_code() == 0 ? 0 : 2;
  }
  auto& periods = s.fit.return_periods;
  std::sort(periods.begin(), periods.end());
  periods.erase(std::unique(periods.begin(), periods.end()), periods.end());
  grid::job work(ranks, s);
  if (!work.run()) return 1;
  if (ranks.leads()) work.report();
} catch (const std::exception& error) {
  std::cerr << "error: " << common::as_utf8(error.what()) << '\n';
  return 1;
}
