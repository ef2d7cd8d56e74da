#pragma once

#include <array>
#include <span>
#include <vector>

#include "formula/arguments.hpp"
#include "formula/program.hpp"

namespace mdflux::formula {

/// Runs a program on Taylor series along a line, with each node taking a whole chunk of points at a time. A node
/// that is the same at every point is held as one pack, and a steady one as one coefficient.
class LineMachine {
 public:
  explicit LineMachine(Program& program);

  void evaluate(const Line& line, std::span<const std::array<double*, 4>> results);

  void execute(const Node& node, Points points);
  [[nodiscard]] Points where_true(int node) const;

 private:
  // Costly nodes need a bit of `Points` for each point. Without them a chunk may hold any line of a tile.
  static constexpr Index short_chunk = 8 * sizeof(Points);
  static constexpr Index long_chunk = 216;  // An odd number of cache lines.
  static constexpr int max_terms = 4;

  using Rows = std::array<const double*, max_terms>;
  struct alignas(Pack) Register {
    std::array<std::array<double, long_chunk>, max_terms> rows;
  };
  struct Operand;

  alignas(Pack) static constexpr std::array<double, long_chunk> zeros{};

  void set_uniform_inputs(const Line& line);
  void point_at_rows(const Line& line, Index start);
  void copy_out(int node, const std::array<double*, 4>& rows, Index start, double scale) const;

  [[nodiscard]] bool is_uniform(const Node& node) const { return (node.varies_with & varying_) == 0; }
  [[nodiscard]] Operand operand(int node) const;

  template <int K>
  void execute_on_packs(const Node& node);
  template <int K>
  void execute_on_points(const Node& node, Points points);
  template <int K, class Operation>
  void for_each_pack(const Node& node, Operation operation);
  template <int K, class Operation>
  void for_each_point(const Node& node, Points points, Operation operation);

  Program& program_;
  std::vector<int> register_of_;  // For each node that runs.
  std::vector<Register> registers_;
  std::vector<Pack> uniforms_;  // The constants, and the inputs that are not rows.
  std::vector<Rows> rows_;      // Where each node's coefficients are for this chunk.
  std::vector<int> inputs_;     // Those in use.
  unsigned costly_with_ = 0;    // If any of this differs between a line's points, they are taken one at a time.

  int terms_ = 1;
  unsigned varying_ = 0;  // What differs between this line's points, as in `Node::varies_with`.
  Index count_ = 0;       // The points in this chunk.
};

}  // namespace mdflux::formula
