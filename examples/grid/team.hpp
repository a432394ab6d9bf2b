// The ranks of a job, or the one process of a run without mpirun.
#pragma once

#include <mpi.h>

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cstdlib>
#include <functional>
#include <iostream>
#include <string>

#include "common/format.hpp"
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
      problem = common::as_utf8(common::plain(error.what()));
      first_failed = rank_;
    }
    if (launched_) MPI_Allreduce(MPI_IN_PLACE, &first_failed, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
    if (first_failed == rank_)
      std::cerr << "error" + (size_ > 1 ? " on rank " + std::to_string(rank_) : "") + ": " +
                       problem + '\n';
    return first_failed == size_;
  }

  /// The leader makes a matrix for each rank, and each gets its own. If making one fails, every
  /// rank still gets something, so that none is left waiting.
  Eigen::MatrixXd scatter(const std::function<Eigen::MatrixXd(std::size_t)>& make) const {
    if (!leads()) return receive(0);
    std::exception_ptr failure;
    Eigen::MatrixXd values;
    for (int rank = size_; rank-- > 0;) {
      attempt(failure, [&] { values = make(rank); });
      if (rank > 0) send(values, rank);
    }
    if (failure) std::rethrow_exception(failure);
    return values;
  }

  /// The leader takes each rank's matrix in turn. It receives them all even after a failure.
  void gather(const Eigen::MatrixXd& own,
              const std::function<void(std::size_t, const Eigen::MatrixXd&)>& take) const {
    if (!leads()) return send(own, 0);
    std::exception_ptr failure;
    attempt(failure, [&] { take(0, own); });
    for (int rank = 1; rank < size_; ++rank) {
      const Eigen::MatrixXd values = receive(rank);
      attempt(failure, [&] { take(rank, values); });
    }
    if (failure) std::rethrow_exception(failure);
  }

 private:
  static void attempt(std::exception_ptr& failure, const std::function<void()>& step) {
    try {
      if (!failure) step();
    } catch (const std::exception&) {
      failure = std::current_exception();
    }
  }

  static void send(const Eigen::MatrixXd& values, int to) {
    const std::array<long, 2> shape{values.rows(), values.cols()};
    MPI_Send(shape.data(), 2, MPI_LONG, to, 0, MPI_COMM_WORLD);
    MPI_Send(values.data(), static_cast<int>(values.size()), MPI_DOUBLE, to, 0, MPI_COMM_WORLD);
  }

  static Eigen::MatrixXd receive(int from) {
    std::array<long, 2> shape{};
    MPI_Recv(shape.data(), 2, MPI_LONG, from, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    Eigen::MatrixXd values(shape[0], shape[1]);
    MPI_Recv(values.data(), static_cast<int>(values.size()), MPI_DOUBLE, from, 0, MPI_COMM_WORLD,
             MPI_STATUS_IGNORE);
    return values;
  }

  bool launched_ = false;
  int rank_ = 0;
  int size_ = 1;
};

}  // namespace grid
