// Acting as one program across the ranks of MPI_COMM_WORLD, outside the time step.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "math/exact_sum.hpp"
#include "support/error.hpp"

namespace mdflux::world {

int rank();
int ranks();

/// Runs `work` on every rank. If it throws an Error or runs out of memory on any, all throw the lowest rank's.
void together(const std::function<void()>& work);

/// Runs `work` on rank 0. All ranks call this, and all throw if it fails.
void on_root(const std::function<void()>& work);

void broadcast(std::string& text, int from = 0);
void broadcast(std::vector<double>& numbers);
/// Rank 0 gets the numbers of all, one rank after another. The others get none.
std::vector<double> gather(const std::vector<double>& numbers);
void take_max(std::span<double> values);
void take_sum(std::span<double> values);
void take_sum(std::span<std::int64_t> values);
void take_sum(std::span<ExactSum> sums);
double max(double value);
bool any(bool condition);
std::uint64_t sum(std::uint64_t value);

/// The sum over the ranks that share this rank's memory.
double sum_on_node(double value);

/// Rank 0 prints these, to standard output and to standard error.
void print(const std::string& text);
void warn(const std::string& message);

/// Ends the whole job, after a failure that the other ranks cannot be told of and would wait on for ever.
[[noreturn]] void abort(Status status, const std::string& message);

}  // namespace mdflux::world
