// A source's Jacobian does not show a threshold that lies ahead, as in `q > 0 ? -1 : 0`, `tanh(q/0.01)` or
// `q/(q + 0.01)`. So this file evaluates each variable's source along the path on which it would move the variable.
#include "forcing/snapshot.hpp"

namespace mdflux {
namespace {

// A cell may sit at a jump for the rest of the run, so a jump must not cut the step by much.
constexpr int halvings_for_jump = 8;
constexpr int halvings_for_bend = 30;

/// Whether a step changes a value too little to take it over any threshold that matters.
bool is_negligible(double change, double value) { return abs(change) <= 1e-3 * abs(value); }

/// A variable's source at the start, the middle and the end of its path through a step.
struct Path {
  double start;
  double middle;
  double end;

  /// Whether it is far from a straight line, as no smooth source is over a stable step.
  [[nodiscard]] bool bends() const {
    return abs(start + end - 2.0 * middle) > 0.5 * abs(end - start) + 1e-3 * abs(start);
  }
  [[nodiscard]] bool is_flat_in_part() const {
    return std::min(abs(middle - start), abs(end - middle)) < 0.01 * abs(start);
  }
};

/// The paths of the cells in one piece of a line.
class Paths {
 public:
  Paths(PointSource& source, const Model& model) : source_(source), model_(model) {}

  void start(Rows cells, Index count, const Events& events) {
    std::tie(cells_, count_, events_) = std::tuple(cells, count, events);
    copy(cells, size_, {0, count}, perturbed_);
    copy(evaluate(), model_.variables(), {0, count}, at_start_);
  }

  /// Whether a step would take a variable any way at all in some cell.
  [[nodiscard]] bool moves(int v, double dt) const {
    for (Index i = 0; i < count_; ++i) {
      if (!is_negligible(dt * at_start_[v][i], cells_[v][i])) return true;
    }
    return false;
  }

  /// Calls `visit(i, path)` for each cell. A path stops short of emptying a cell, since a sink does too.
  template <class Visit>
  void follow(int v, double dt, Visit visit) {
    const bool stops = v == 0 && model_.description().may_vanish;
    for (int k = 0; k < 2; ++k) {
      for (Index i = 0; i < count_; ++i) {
        const double change = dt * at_start_[v][i];
        perturbed_[v][i] =
            cells_[v][i] + 0.5 * (k + 1) * (stops ? std::max(change, -0.999 * cells_[v][i]) : change);
      }
      std::copy_n(evaluate()[v], count_, later_[k]);
    }
    std::copy_n(cells_[v], count_, perturbed_[v]);
    for (Index i = 0; i < count_; ++i) visit(i, Path{at_start_[v][i], later_[0][i], later_[1][i]});
  }

 private:
  Rows evaluate() { return source_.evaluate(std::array{perturbed_}, events_, count_, true); }

  PointSource& source_;
  const Model& model_;
  int size_ = model_.description().size();
  RowBuffer buffer_{2 * size_ + 2};
  Rows perturbed_ = buffer_.with_room_for(Snapshot::longest_piece);
  Rows at_start_ = perturbed_.from_row(size_);
  Rows later_ = at_start_.from_row(size_);
  Rows cells_;
  Index count_ = 0;
  Events events_{};
};

}  // namespace

double Snapshot::step_short_of_thresholds(double dt, const Point& sizes, double near_empty) const {
  Paths paths(source, model);
  int most = 0;
  for_each_piece(Values::at_nodes, [&](Rows cells, Index count, const Events& events) {
    paths.start(cells, count, events);
    for (int v = 0; v < model.variables(); ++v) {
      // Each cell stops halving at its own first success, so the answer does not depend on the ranks.
      std::vector<bool> is_resolved(count);
      for (Index i = 0; i < count; ++i) is_resolved[i] = near_empty > 0.0 && cells[0][i] < near_empty;
      for (int halvings = 0; halvings < halvings_for_bend && paths.moves(v, dt); ++halvings) {
        const double step = std::ldexp(dt, -halvings);
        paths.follow(v, step, [&](Index i, const Path& path) {
          const double change = step * abs(path.start);
          const bool may_jump = halvings >= halvings_for_jump || change <= 2e-3 * sizes[v];
          if (is_negligible(change, cells[v][i]) || !path.bends() || (may_jump && path.is_flat_in_part()))
            is_resolved[i] = true;
        });
        if (std::ranges::count(is_resolved, false) == 0) break;
        most = std::max(most, halvings + 1);
      }
    }
  });
  return std::ldexp(dt, -most);
}

Point Snapshot::chatter(double dt) const {
  Paths paths(source, model);
  Point largest{};
  for_each_piece(Values::means, [&](Rows cells, Index count, const Events& events) {
    paths.start(cells, count, events);
    for (int v = 0; v < model.variables(); ++v) {
      paths.follow(v, dt, [&](Index /*i*/, const Path& path) {
        if (path.start * path.end < 0.0 && path.bends()) largest[v] = std::max(largest[v], dt * abs(path.start));
      });
    }
  });
  return largest;
}

}  // namespace mdflux
