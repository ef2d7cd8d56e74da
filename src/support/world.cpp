#include "support/world.hpp"

#include <mpi.h>

#include <iostream>
#include <numeric>

namespace mdflux::world {

int rank() {
  int value = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &value);
  return value;
}

int ranks() {
  int value = 0;
  MPI_Comm_size(MPI_COMM_WORLD, &value);
  return value;
}

void together(const std::function<void()>& work) {
  Status status = Status::ok;
  std::string message;
  try {
    work();
  } catch (const Error& error) {
    status = error.status();
    message = error.what();
  } catch (const std::bad_alloc&) {
    status = Status::bad_input;
    message = "out of memory: lower -da_grid_x, or use more nodes";
  }
  int first = status == Status::ok ? ranks() : rank();
  MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
  if (first == ranks()) return;
  int code = static_cast<int>(status);
  MPI_Bcast(&code, 1, MPI_INT, first, MPI_COMM_WORLD);
  broadcast(message, first);
  throw Error(static_cast<Status>(code), message);
}

void on_root(const std::function<void()>& work) {
  together([&] {
    if (rank() == 0) work();
  });
}

void broadcast(std::string& text, int from) {
  int size = static_cast<int>(text.size());
  MPI_Bcast(&size, 1, MPI_INT, from, MPI_COMM_WORLD);
  text.resize(size);
  MPI_Bcast(text.data(), size, MPI_CHAR, from, MPI_COMM_WORLD);
}

void broadcast(std::vector<double>& numbers) {
  int size = static_cast<int>(numbers.size());
  MPI_Bcast(&size, 1, MPI_INT, 0, MPI_COMM_WORLD);
  together([&] { numbers.resize(size); });
  MPI_Bcast(numbers.data(), size, MPI_DOUBLE, 0, MPI_COMM_WORLD);
}

std::vector<double> gather(const std::vector<double>& numbers) {
  const int size = static_cast<int>(numbers.size());
  std::vector<int> sizes(ranks()), starts(ranks());
  MPI_Gather(&size, 1, MPI_INT, sizes.data(), 1, MPI_INT, 0, MPI_COMM_WORLD);
  std::exclusive_scan(sizes.begin(), sizes.end(), starts.begin(), 0);
  std::vector<double> all(starts.back() + sizes.back());
  MPI_Gatherv(numbers.data(), size, MPI_DOUBLE, all.data(), sizes.data(), starts.data(), MPI_DOUBLE, 0,
              MPI_COMM_WORLD);
  return all;
}

void take_max(std::span<double> values) {
  MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
}

void take_sum(std::span<double> values) {
  MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
}

void take_sum(std::span<std::int64_t> values) {
  MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_INT64_T, MPI_SUM, MPI_COMM_WORLD);
}

void take_sum(std::span<ExactSum> sums) {
  std::vector<std::int64_t> digits = ExactSum::to_digits(sums);
  take_sum(digits);
  ExactSum::from_digits(digits, sums);
}

double max(double value) {
  take_max({&value, 1});
  return value;
}

bool any(bool condition) { return max(condition ? 1.0 : 0.0) > 0.0; }

std::uint64_t sum(std::uint64_t value) {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_UINT64_T, MPI_SUM, MPI_COMM_WORLD);
  return value;
}

double sum_on_node(double value) {
  MPI_Comm node = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_SUM, node);
  MPI_Comm_free(&node);
  return value;
}

void print(const std::string& text) {
  if (rank() == 0) std::cout << text << std::flush;
}

void warn(const std::string& message) {
  if (rank() == 0) std::cerr << "mdflux: warning: " + message + "\n";
}

void abort(Status status, const std::string& message) {
  std::cerr << concat("mdflux: error: on rank ", rank(), ": ", message, "\n");
  MPI_Abort(MPI_COMM_WORLD, static_cast<int>(status));
  std::abort();
}

}  // namespace mdflux::world
