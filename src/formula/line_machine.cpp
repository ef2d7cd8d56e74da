#include "formula/line_machine.hpp"

#include <algorithm>
#include <bit>
#include <limits>

#include "mdflux/stage/rows.hpp"

namespace mdflux::formula {
namespace {

using Role = Program::Role;

bool runs(Role role) { return role == Role::step || role == Role::deferred; }

/// For each node, the last that reads it. A deferred node can run at any time, and again at other points, so it and
/// its operands last to the end.
std::vector<int> last_readers(const Program& program) {
  constexpr int end = std::numeric_limits<int>::max();
  std::vector<int> last(program.nodes().size());
  for (const Node& node : program.nodes()) {
    const Role role = program.role(node.number);
    if (!runs(role)) continue;
    last[node.number] = role == Role::deferred ? end : node.number;
    for (const int operand : node.operands) last[operand] = std::max(last[operand], last[node.number]);
  }
  for (const int result : program.results()) last[result] = end;
  return last;
}

/// Each node's register, or -1. Steps reuse registers, which keeps them in the cache.
std::vector<int> assign_registers(const Program& program) {
  std::vector<int> last = last_readers(program);
  std::vector<int> registers(last.size(), -1);
  std::vector<int> spare;
  int count = 0;
  for (const Node& node : program.nodes()) {
    if (!runs(program.role(node.number))) continue;
    if (spare.empty() || program.role(node.number) == Role::deferred) spare.push_back(count++);
    registers[node.number] = spare.back();
    spare.pop_back();
    for (const int operand : node.operands) {
      if (registers[operand] < 0 || last[operand] != node.number) continue;
      spare.push_back(registers[operand]);
      last[operand] = -1;
    }
  }
  return registers;
}

const double* row_of(const Pack& pack) { return reinterpret_cast<const double*>(&pack); }

template <int K>
PackSeries<K> indicator(Mask mask) {
  return with_value(PackSeries<K>(0.0), select(mask, 1.0, 0.0));
}

}  // namespace

struct LineMachine::Operand {
  Rows rows;
  Index stride;  ///< 0 if one pack serves all points, and otherwise 1.

  template <int K>
  [[nodiscard]] PackSeries<K> pack(Index first) const {
    PackSeries<K> series;
    for (int k = 0; k < K; ++k) series.c[k] = Pack::load(rows[k] + stride * first);
    return series;
  }

  template <int K>
  [[nodiscard]] Series<K> point(Index index) const {
    Series<K> series;
    for (int k = 0; k < K; ++k) series.c[k] = rows[k][stride * index];
    return series;
  }
};

LineMachine::LineMachine(Program& program)
    : program_(program),
      register_of_(assign_registers(program)),
      registers_(std::ranges::max(register_of_) + 1),
      uniforms_(program.nodes().size() + 1) {
  for (const Node& node : program.nodes()) {
    uniforms_[node.number] = node.constant;
    Rows& rows = rows_.emplace_back(Rows{row_of(uniforms_[node.number]), zeros.data(), zeros.data(), zeros.data()});
    if (const int index = register_of_[node.number]; index >= 0) {
      for (int k = 0; k < (node.is_steady ? 1 : max_terms); ++k) rows[k] = registers_[index].rows[k].data();
    }
    if (node.op == Op::input && program.uses(node)) inputs_.push_back(node.number);
    if (program.role(node.number) == Role::deferred) costly_with_ |= variables_bit;
    if (node.is_costly() && program.uses(node)) costly_with_ |= node.varies_with;
  }
  rows_[time_node][1] = row_of(uniforms_.back());
}

void LineMachine::evaluate(const Line& line, std::span<const std::array<double*, 4>> results) {
  terms_ = line.terms;
  set_uniform_inputs(line);
  const std::size_t components = std::min(results.size(), program_.results().size());
  const Index chunk = (costly_with_ & varying_) != 0 ? short_chunk : long_chunk;
  for (Index start = 0; start < line.count; start += chunk) {
    count_ = std::min(chunk, line.count - start);
    point_at_rows(line, start);
    program_.run(*this, ~Points{0} >> std::max<Index>(short_chunk - count_, 0));
    for (std::size_t k = 0; k < components; ++k) copy_out(program_.results()[k], results[k], start, line.scale);
  }
}

void LineMachine::set_uniform_inputs(const Line& line) {
  varying_ = variables_bit;
  for (int axis = 0; axis < 3; ++axis) {
    if (line.place[axis] != nullptr) varying_ |= 1U << axis;
    uniforms_[first_place + axis] = line.uniform_place[axis];
    uniforms_[first_size + axis] = line.cell_size[axis];
  }
  uniforms_[time_node] = line.time;
  uniforms_.back() = line.time_rate;
}

void LineMachine::point_at_rows(const Line& line, Index start) {
  for (const int node : inputs_) {
    if (node < first_size) {
      const double* row = line.place[node - first_place];
      rows_[node][0] = row != nullptr ? row + start : row_of(uniforms_[node]);
    } else if (node >= first_variable) {
      const Rows& rows = variable_of(line.variables, program_.nodes()[node].variable);
      for (int k = 0; k < terms_; ++k) rows_[node][k] = rows[k] != nullptr ? rows[k] + start : zeros.data();
    }
  }
}

void LineMachine::copy_out(int node, const std::array<double*, 4>& rows, Index start, double scale) const {
  const bool is_flat = is_uniform(program_.nodes()[node]);
  for (int k = 0; k < terms_; ++k) {
    if (rows[k] == nullptr) continue;
    const double* from = rows_[node][k];
    if (is_flat) {
      store_span(rows[k] + start, {0, count_}, [value = Pack(scale * *from)](Index) { return value; });
    } else {
      store_span(rows[k] + start, {0, count_}, [=](Index i) { return scale * Pack::load(from + i); });
    }
  }
}

inline LineMachine::Operand LineMachine::operand(int node) const {
  return {rows_[node], is_uniform(program_.nodes()[node]) ? 0 : 1};
}

Points LineMachine::where_true(int node) const {
  const Operand condition = operand(node);
  Points points = 0;
  for (Index i = 0; i < count_; i += simd_width)
    points |= Points{bits(!equals(condition.pack<1>(i).c[0], 0.0))} << i;
  return points;
}

template <int K, class Operation>
void LineMachine::for_each_pack(const Node& node, Operation operation) {
  const Operand a = operand(node.operands[0]), b = operand(node.operands[1]), c = operand(node.operands[2]);
  auto& rows = registers_[register_of_[node.number]].rows;
  const Index count = is_uniform(node) ? 1 : count_;
  for (Index i = 0; i < count; i += simd_width) {
    const PackSeries<K> result = operation(a.pack<K>(i), b.pack<K>(i), c.pack<K>(i));
    for (int k = 0; k < K; ++k) result.c[k].store(&rows[k][i]);
  }
}

template <int K, class Operation>
void LineMachine::for_each_point(const Node& node, Points points, Operation operation) {
  const Operand a = operand(node.operands[0]), b = operand(node.operands[1]), c = operand(node.operands[2]);
  auto& rows = registers_[register_of_[node.number]].rows;
  for (Points left = is_uniform(node) ? 1 : points; left != 0; left &= left - 1) {
    const int i = std::countr_zero(left);
    const Series<K> result = operation(a.point<K>(i), b.point<K>(i), c.point<K>(i));
    for (int k = 0; k < K; ++k) rows[k][i] = result.c[k];
  }
  if (is_uniform(node)) {
    for (int k = 0; k < K; ++k) Pack(rows[k][0]).store(rows[k].data());
  }
}

template <int K>
void LineMachine::execute_on_packs(const Node& node) {
  using S = const PackSeries<K>&;
  const auto each = [&](auto operation) { for_each_pack<K>(node, operation); };
  const auto is_steady = [&](int k) { return program_.nodes()[node.operands[k]].is_steady; };
  // clang-format off
  switch (node.op) {
    case Op::negate: return each([](S a, S, S) { return -a; });
    case Op::add: return each([](S a, S b, S) { return a + b; });
    case Op::subtract: return each([](S a, S b, S) { return a - b; });
    case Op::multiply:
      if (is_steady(0)) return each([](S a, S b, S) { return scaled(b, a.c[0]); });
      if (is_steady(1)) return each([](S a, S b, S) { return scaled(a, b.c[0]); });
      return each([](S a, S b, S) { return a * b; });
    case Op::divide:
      if (is_steady(1)) return each([](S a, S b, S) { return with_value(scaled(a, 1.0 / b.c[0]), a.c[0] / b.c[0]); });
      return each([](S a, S b, S) { return with_value(a / b, a.c[0] / b.c[0]); });
    case Op::less: return each([](S a, S b, S) { return indicator<K>(a.c[0] < b.c[0]); });
    case Op::less_equal: return each([](S a, S b, S) { return indicator<K>(a.c[0] <= b.c[0]); });
    case Op::equal: return each([](S a, S b, S) { return indicator<K>(equals(a.c[0], b.c[0])); });
    case Op::unequal: return each([](S a, S b, S) { return indicator<K>(!equals(a.c[0], b.c[0])); });
    case Op::minimum: return each([](S a, S b, S) { return minimum(a, b); });
    case Op::maximum: return each([](S a, S b, S) { return maximum(a, b); });
    case Op::absolute: return each([](S a, S, S) { return absolute(a); });
    case Op::square_root: return each([](S a, S, S) { return square_root(a); });
    default: return each([](S condition, S yes, S no) { return select(equals(condition.c[0], 0.0), no, yes); });
  }
  // clang-format on
}

template <int K>
void LineMachine::execute_on_points(const Node& node, Points points) {
  using S = const Series<K>&;
  const auto each = [&](auto operation) { for_each_point<K>(node, points, operation); };
  // clang-format off
  switch (node.op) {
    case Op::power:
      if (program_.nodes()[node.operands[1]].is_steady) return each([](S a, S b, S) { return power(a, b.c[0]); });
      return each([](S a, S b, S) { return power(a, b); });
    case Op::angle: return each([](S a, S b, S) { return angle(a, b); });
    case Op::function: return each([&](S a, S, S) { return applied(*node.function, a); });
    default: return each([&](S a, S b, S c) { return interpolated<K>(*node.table, {a, b, c}); });
  }
  // clang-format on
}

void LineMachine::execute(const Node& node, Points points) {
  const bool on_points = node.is_costly();
  switch (node.is_steady ? 1 : terms_) {
    case 1:
      return on_points ? execute_on_points<1>(node, points) : execute_on_packs<1>(node);
    case 2:
      return on_points ? execute_on_points<2>(node, points) : execute_on_packs<2>(node);
    case 3:
      return on_points ? execute_on_points<3>(node, points) : execute_on_packs<3>(node);
    default:
      return on_points ? execute_on_points<4>(node, points) : execute_on_packs<4>(node);
  }
}

}  // namespace mdflux::formula
