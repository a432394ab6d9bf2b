// The ranks of a job, or the one process of a run without mpirun.
#pragma once

#include <mpi.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <functional>
#include <iostream>
#include <span>
#include <string>

#include "common/utf8.hpp"

namespace grid {

class team {
 public:
  /// MPI is started only under a launcher, as starting it alone needs a daemon and takes long.
  team() {
    constexpr std::array signs{"OMPI_COMM_WORLD_SIZE", "PMIX_RANK",  "PMI_RANK", "PMI_SIZE",
                               "MV2_COMM_WORLD_SIZE",  "ALPS_APP_PE"};
    launched_ = std::any_of(signs.begin(), signs.end(),
                            [](const char* name) { return std::getenv(name) != nullptr; });
    if (!launched_) return;
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
  }
  team(const team&) = delete;
  team(team&&) = delete;
  team& operator=(const team&) = delete;
  team& operator=(team&&) = delete;
  ~team() {
    if (launched_) MPI_Finalize();
  }

  std::size_t rank() const { return rank_; }
  std::size_t size() const { return size_; }
  bool leads() const { return rank_ == 0; }

  /// Every rank does its step, then all learn whether every step succeeded. So all leave together,
  /// and none waits for one that has failed. The lowest rank that failed says why.
  bool together(const std::function<void()>& step) const {
    std::string problem;
    int first_failed = size_;
    try {
      step();
    } catch (const std::exception& error) {
      problem = common::as_utf8(error.what());
      first_failed = rank_;
    }
    if (launched_) MPI_Allreduce(MPI_IN_PLACE, &first_failed, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
    if (first_failed == rank_)
      std::cerr << "error" + (size_ > 1 ? " on rank " + std::to_string(rank_) : "") + ": " +
                       problem + '\n';
    return first_failed == size_;
  }

  static void send_to_leader(std::span<const double> values) {
    MPI_Send(values.data(), static_cast<int>(values.size()), MPI_DOUBLE, 0, 0, MPI_COMM_WORLD);
  }

  static void receive(std::span<double> values, std::size_t from) {
    MPI_Recv(values.data(), static_cast<int>(values.size()), MPI_DOUBLE, static_cast<int>(from), 0,
             MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  }

 private:
  bool launched_ = false;
  int rank_ = 0;
  int size_ = 1;
};

}  // namespace grid
