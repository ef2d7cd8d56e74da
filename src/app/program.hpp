// How a process starts, runs the program, and ends.
#pragma once

#include <functional>

#include "mdflux/models/program.hpp"
#include "support/error.hpp"
#include "support/stopwatch.hpp"

namespace mdflux {

/// Catches signals, and starts HDF5 and MPI. Its destructor finalizes MPI.
class Process {
 public:
  Process(int& argc, char**& argv);
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  /// This time includes the start of MPI, which takes long on many nodes.
  [[nodiscard]] const Stopwatch& since_start() const { return since_start_; }

 private:
  Stopwatch since_start_;
};

/// Does the work, prints the message of an Error that ends it, and returns the exit status.
Status status_of(const std::function<void()>& work);

/// What `run_program` does once its Process has started.
Status run_in_process(int argc, char** argv, std::initializer_list<ModelFactory> equations,
                      const Stopwatch& since_start);

}  // namespace mdflux
