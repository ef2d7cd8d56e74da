/// Stands between a program and MPI, through the profiling interface. Load it with LD_PRELOAD.
///
/// MDFLUX_SHIM_COUNTS=PREFIX  makes MPI_Finalize write the line "messages bytes collectives" to PREFIX.RANK: what
///                            this rank sent from point to point, and its collective calls.
/// MDFLUX_SHIM_LATENCY_US=L   keeps every send and receive from completing until L microseconds after its start, so
///                            that work between start and wait hides the delay. A collective pays L for each level
///                            of a binary tree over its ranks.
///
/// Each rank times the delay from its own call, which is right when both ends start together, as in a halo
/// exchange. One-sided calls and MPI-IO pass unseen. Only one thread may call MPI.
#include <mpi.h>

#include <algorithm>
#include <bit>
#include <chrono>
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <span>
#include <string>
#include <unordered_map>

namespace {

using Clock = std::chrono::steady_clock;

[[noreturn]] void quit(const std::string& message) {
  std::cerr << "mdflux shim: " + message + "\n";
  std::_Exit(EXIT_FAILURE);
}

Clock::duration read_latency() {
  const char* text = std::getenv("MDFLUX_SHIM_LATENCY_US");
  if (text == nullptr) return {};
  char* end = nullptr;
  const std::chrono::duration<double, std::micro> delay(std::strtod(text, &end));
  if (*end != '\0' || !(delay.count() >= 0.0 && delay.count() <= 1e9)) {
    quit("MDFLUX_SHIM_LATENCY_US must be a number from 0 to 1e9, not '" + std::string(text) + "'");
  }
  return std::chrono::duration_cast<Clock::duration>(delay);
}

Clock::duration latency() {
  static const Clock::duration value = read_latency();
  return value;
}

/// What an operation adds to this rank's counts, and the least time that it takes.
struct Cost {
  long long messages = 0;
  long long bytes = 0;
  long long collectives = 0;
  Clock::duration delay{};
};

Cost total;
std::unordered_map<MPI_Request, Cost> persistent_costs;
/// Entries need no removal: a finished request's time has passed, and MPI reuses its handles.
std::unordered_map<MPI_Request, Clock::time_point> due_times;

Cost sending(MPI_Count count, MPI_Datatype type, int destination) {
  if (destination == MPI_PROC_NULL) return {};
  MPI_Count size = 0;
  PMPI_Type_size_x(type, &size);
  return {.messages = 1, .bytes = count * size, .delay = latency()};
}

Cost receiving(int source) { return source == MPI_PROC_NULL ? Cost{} : Cost{.delay = latency()}; }

Cost swapping(MPI_Count count, MPI_Datatype type, int destination, int source) {
  return destination == MPI_PROC_NULL ? receiving(source) : sending(count, type, destination);
}

Cost over_tree(MPI_Comm comm) {
  int ranks = 1;
  PMPI_Comm_size(comm, &ranks);
  return {.collectives = 1, .delay = latency() * static_cast<int>(std::bit_width(ranks - 1U))};
}

Cost with_neighbours() { return {.collectives = 1, .delay = latency()}; }

/// Counts an operation that starts now, and gives the time at which it may complete.
Clock::time_point charge(const Cost& cost) {
  total.messages += cost.messages;
  total.bytes += cost.bytes;
  total.collectives += cost.collectives;
  return Clock::now() + cost.delay;
}

/// Spins, as MPI does, since a sleep would overshoot by tens of microseconds.
int hold_until(Clock::time_point due, int result) {
  while (Clock::now() < due) continue;
  return result;
}

Clock::time_point last_due(const MPI_Request* requests, int count) {
  Clock::time_point last{};
  for (const MPI_Request request : std::span(requests, count)) {
    if (const auto entry = due_times.find(request); entry != due_times.end()) last = std::max(last, entry->second);
  }
  return last;
}

bool under_way(const MPI_Request* requests, int count) { return Clock::now() < last_due(requests, count); }

void charge_persistent(MPI_Request request) {
  if (const auto entry = persistent_costs.find(request); entry != persistent_costs.end()) {
    due_times[request] = charge(entry->second);
  }
}

void write_counts(const std::string& prefix) {
  int rank = 0;
  PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
  const std::string path = prefix + "." + std::to_string(rank);
  std::ofstream file(path);
  file << total.messages << ' ' << total.bytes << ' ' << total.collectives << std::endl;
  if (!file) quit("cannot write '" + path + "'");
}

}  // namespace

// Each macro defines MPI_name, given its cost and its parenthesized parameters and arguments. They have C linkage
// from their declarations in mpi.h.
#define LIST(...) __VA_ARGS__

#define BLOCKING(name, cost, parameters, arguments) \
  int MPI_##name parameters {                       \
    const auto due = charge(cost);                  \
    return hold_until(due, PMPI_##name arguments);  \
  }

#define NONBLOCKING(name, cost, parameters, arguments)       \
  int MPI_##name(LIST parameters, MPI_Request* request) {    \
    const auto due = charge(cost);                           \
    const int result = PMPI_##name(LIST arguments, request); \
    due_times[*request] = due;                               \
    return result;                                           \
  }

#define PERSISTENT(name, cost, parameters, arguments)        \
  int MPI_##name(LIST parameters, MPI_Request* request) {    \
    const int result = PMPI_##name(LIST arguments, request); \
    persistent_costs[*request] = cost;                       \
    return result;                                           \
  }

// A blocking collective's delay follows the call, since it begins only when the last rank has arrived.
#define COLLECTIVE(name, nonblocking_name, cost, parameters, arguments) \
  int MPI_##name parameters {                                           \
    const int result = PMPI_##name arguments;                           \
    return hold_until(charge(cost), result);                            \
  }                                                                     \
  NONBLOCKING(nonblocking_name, cost, parameters, arguments)

#define SEND(Kind, name, Count)                                                                   \
  Kind(name, sending(n, type, to), (In data, Count n, Type type, int to, int tag, MPI_Comm comm), \
       (data, n, type, to, tag, comm))

#define RECEIVE(Kind, name, Count)                                                              \
  Kind(name, receiving(from), (Out data, Count n, Type type, int from, int tag, MPI_Comm comm), \
       (data, n, type, from, tag, comm))

#define REDUCTION(name, nonblocking_name, Count)      \
  COLLECTIVE(name, nonblocking_name, over_tree(comm), \
             (In in, Out out, Count n, Type type, MPI_Op op, MPI_Comm comm), (in, out, n, type, op, comm))

#define TO_ALL(name, nonblocking_name, cost)                                          \
  COLLECTIVE(name, nonblocking_name, cost,                                            \
             (In in, int n, Type type, Out out, int m, Type out_type, MPI_Comm comm), \
             (in, n, type, out, m, out_type, comm))

#define TO_ALL_VARYING(name, nonblocking_name, cost)                                                          \
  COLLECTIVE(name, nonblocking_name, cost,                                                                    \
             (In in, Ints n, Ints at, Type type, Out out, Ints m, Ints out_at, Type out_type, MPI_Comm comm), \
             (in, n, at, type, out, m, out_at, out_type, comm))

#define ROOTED(name, nonblocking_name)                                                          \
  COLLECTIVE(name, nonblocking_name, over_tree(comm),                                           \
             (In in, int n, Type type, Out out, int m, Type out_type, int root, MPI_Comm comm), \
             (in, n, type, out, m, out_type, root, comm))

using In = const void*;
using Out = void*;
using Ints = const int*;
using Type = MPI_Datatype;

SEND(BLOCKING, Send, int)
SEND(BLOCKING, Bsend, int)
SEND(BLOCKING, Rsend, int)
SEND(BLOCKING, Ssend, int)
SEND(NONBLOCKING, Isend, int)
SEND(NONBLOCKING, Ibsend, int)
SEND(NONBLOCKING, Irsend, int)
SEND(NONBLOCKING, Issend, int)
SEND(PERSISTENT, Send_init, int)
SEND(PERSISTENT, Bsend_init, int)
SEND(PERSISTENT, Rsend_init, int)
SEND(PERSISTENT, Ssend_init, int)
RECEIVE(NONBLOCKING, Irecv, int)
RECEIVE(PERSISTENT, Recv_init, int)
BLOCKING(Recv, receiving(from), (Out data, int n, Type type, int from, int tag, MPI_Comm comm, MPI_Status* status),
         (data, n, type, from, tag, comm, status))
BLOCKING(Sendrecv, swapping(n, type, to, from),
         (In in, int n, Type type, int to, int tag, Out out, int m, Type out_type, int from, int out_tag,
          MPI_Comm comm, MPI_Status* status),
         (in, n, type, to, tag, out, m, out_type, from, out_tag, comm, status))
BLOCKING(Sendrecv_replace, swapping(n, type, to, from),
         (Out data, int n, Type type, int to, int tag, int from, int out_tag, MPI_Comm comm, MPI_Status* status),
         (data, n, type, to, tag, from, out_tag, comm, status))

REDUCTION(Allreduce, Iallreduce, int)
REDUCTION(Scan, Iscan, int)
REDUCTION(Exscan, Iexscan, int)
REDUCTION(Reduce_scatter, Ireduce_scatter, Ints)
REDUCTION(Reduce_scatter_block, Ireduce_scatter_block, int)
TO_ALL(Allgather, Iallgather, over_tree(comm))
TO_ALL(Alltoall, Ialltoall, over_tree(comm))
TO_ALL(Neighbor_allgather, Ineighbor_allgather, with_neighbours())
TO_ALL(Neighbor_alltoall, Ineighbor_alltoall, with_neighbours())
TO_ALL_VARYING(Alltoallv, Ialltoallv, over_tree(comm))
TO_ALL_VARYING(Neighbor_alltoallv, Ineighbor_alltoallv, with_neighbours())
ROOTED(Gather, Igather)
ROOTED(Scatter, Iscatter)
COLLECTIVE(Barrier, Ibarrier, over_tree(comm), (MPI_Comm comm), (comm))
COLLECTIVE(Bcast, Ibcast, over_tree(comm), (Out data, int n, Type type, int root, MPI_Comm comm),
           (data, n, type, root, comm))
COLLECTIVE(Reduce, Ireduce, over_tree(comm), (In in, Out out, int n, Type type, MPI_Op op, int root, MPI_Comm comm),
           (in, out, n, type, op, root, comm))
COLLECTIVE(Allgatherv, Iallgatherv, over_tree(comm),
           (In in, int n, Type type, Out out, Ints m, Ints at, Type out_type, MPI_Comm comm),
           (in, n, type, out, m, at, out_type, comm))
COLLECTIVE(Gatherv, Igatherv, over_tree(comm),
           (In in, int n, Type type, Out out, Ints m, Ints at, Type out_type, int root, MPI_Comm comm),
           (in, n, type, out, m, at, out_type, root, comm))
COLLECTIVE(Scatterv, Iscatterv, over_tree(comm),
           (In in, Ints n, Ints at, Type type, Out out, int m, Type out_type, int root, MPI_Comm comm),
           (in, n, at, type, out, m, out_type, root, comm))

// The large-count calls, which PETSc prefers where MPI has them.
#if MPI_VERSION >= 4
SEND(BLOCKING, Send_c, MPI_Count)
SEND(NONBLOCKING, Isend_c, MPI_Count)
SEND(PERSISTENT, Send_init_c, MPI_Count)
RECEIVE(NONBLOCKING, Irecv_c, MPI_Count)
RECEIVE(PERSISTENT, Recv_init_c, MPI_Count)
REDUCTION(Allreduce_c, Iallreduce_c, MPI_Count)
#endif

int MPI_Start(MPI_Request* request) {
  charge_persistent(*request);
  return PMPI_Start(request);
}

int MPI_Startall(int count, MPI_Request requests[]) {
  std::for_each_n(requests, count, charge_persistent);
  return PMPI_Startall(count, requests);
}

int MPI_Request_free(MPI_Request* request) {
  persistent_costs.erase(*request);
  return PMPI_Request_free(request);
}

int MPI_Wait(MPI_Request* request, MPI_Status* status) {
  const auto due = last_due(request, 1);
  return hold_until(due, PMPI_Wait(request, status));
}

int MPI_Waitall(int count, MPI_Request requests[], MPI_Status statuses[]) {
  const auto due = last_due(requests, count);
  return hold_until(due, PMPI_Waitall(count, requests, statuses));
}

// The calls that pick among requests hold all of them back until the last is due.
int MPI_Waitany(int count, MPI_Request requests[], int* index, MPI_Status* status) {
  const auto due = last_due(requests, count);
  return hold_until(due, PMPI_Waitany(count, requests, index, status));
}

int MPI_Waitsome(int count, MPI_Request requests[], int* done, int indices[], MPI_Status statuses[]) {
  const auto due = last_due(requests, count);
  return hold_until(due, PMPI_Waitsome(count, requests, done, indices, statuses));
}

int MPI_Test(MPI_Request* request, int* done, MPI_Status* status) {
  *done = 0;
  return under_way(request, 1) ? MPI_SUCCESS : PMPI_Test(request, done, status);
}

int MPI_Testall(int count, MPI_Request requests[], int* done, MPI_Status statuses[]) {
  *done = 0;
  return under_way(requests, count) ? MPI_SUCCESS : PMPI_Testall(count, requests, done, statuses);
}

int MPI_Testany(int count, MPI_Request requests[], int* index, int* done, MPI_Status* status) {
  *done = 0;
  *index = MPI_UNDEFINED;
  return under_way(requests, count) ? MPI_SUCCESS : PMPI_Testany(count, requests, index, done, status);
}

int MPI_Testsome(int count, MPI_Request requests[], int* done, int indices[], MPI_Status statuses[]) {
  *done = 0;
  return under_way(requests, count) ? MPI_SUCCESS : PMPI_Testsome(count, requests, done, indices, statuses);
}

int MPI_Finalize() {
  if (const char* prefix = std::getenv("MDFLUX_SHIM_COUNTS")) write_counts(prefix);
  return PMPI_Finalize();
}
