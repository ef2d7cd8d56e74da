// Which cells are solid. A *run* is a stretch of a line whose cells, or whose faces, are all of one kind.
#pragma once

#include <functional>
#include <span>

#include "mdflux/stage/rows.hpp"

namespace mdflux {

/// A list for each line of a box.
template <class Entry>
class PerLine {
 public:
  PerLine() = default;

  /// `add(line, entries)` appends those of a line.
  template <class Add>
  PerLine(const Box& box, Add add) : box_(box) {
    box.for_each_line([&](const Cell& line) {
      add(line, entries_);
      ends_.push_back(entries_.size());
    });
  }

  [[nodiscard]] std::span<const Entry> operator[](const Cell& line) const {
    const Index number = (line[2] - box_.begin[2]) * box_.size()[1] + line[1] - box_.begin[1];
    return std::span(entries_).subspan(ends_[number], ends_[number + 1] - ends_[number]);
  }

 private:
  Box box_;
  std::vector<std::size_t> ends_{0};
  std::vector<Entry> entries_;
};

/// The runs of a box's cells that pass a test.
PerLine<Span> find_runs(const Box& box, const std::function<bool(const Cell&)>& passes);

/// The parts of a span that lie in runs, for a loop.
class Runs {
 public:
  struct Iterator {
    const Span* run;
    Index origin;
    Span within;

    Span operator*() const {
      return {std::max(run->begin - origin, within.begin), std::min(run->end - origin, within.end)};
    }
    void operator++() { ++run; }
    bool operator!=(const Iterator& other) const { return run != other.run; }
  };

  /// None.
  Runs() = default;

  /// The whole span.
  explicit Runs(Span within) : runs_(&endless, 1), within_(within) {}

  /// Column 0 of the span is column `origin` of the runs.
  Runs(std::span<const Span> runs, Index origin, Span within);

  [[nodiscard]] Iterator begin() const { return {runs_.data(), origin_, within_}; }
  [[nodiscard]] Iterator end() const { return {runs_.data() + runs_.size(), origin_, within_}; }
  [[nodiscard]] bool empty() const { return runs_.empty(); }

 private:
  static constexpr Span endless{std::numeric_limits<Index>::lowest(), std::numeric_limits<Index>::max()};

  std::span<const Span> runs_;
  Index origin_ = 0;
  Span within_{};
};

/// For a rank's cells and their ghosts. Any cell that is not solid is called fluid.
class SolidCells {
 public:
  SolidCells(const Box& box, const std::function<bool(const Cell&)>& is_solid);

  [[nodiscard]] const Box& box() const { return box_; }

  /// None beyond the box is.
  [[nodiscard]] bool is_solid(const Cell& cell) const {
    return box_.has_line(cell) && Span{box_.begin[0], box_.end[0]}.has(cell[0]) && marks_[number_in(box_, cell)];
  }

  /// Whether any of these is.
  [[nodiscard]] bool has_solid(const Box& cells) const;

  /// Column 0 of the span is the cell `corner`.
  [[nodiscard]] Runs fluid(const Cell& corner, Span span) const { return {fluid_[corner], corner[0], span}; }
  [[nodiscard]] Runs solid(const Cell& corner, Span span) const { return {solid_[corner], corner[0], span}; }

 private:
  Box box_;
  std::vector<bool> marks_;
  PerLine<Span> fluid_, solid_;
};

/// Tells at a glance that most of a line is far from any solid cell.
class Vicinity {
 public:
  /// Of the cells that lie within `reach` of a solid one along every axis.
  Vicinity(const SolidCells& cells, int dimensions, Index reach);

  /// A part of the span that holds all such cells. It may be empty. Column 0 is the cell `corner`.
  [[nodiscard]] Span within(const Cell& corner, Span span) const {
    const Span hull = hulls_[number_in(lines_, {0, corner[1], corner[2]})];
    return {std::max(hull.begin - corner[0], span.begin), std::min(hull.end - corner[0], span.end)};
  }

 private:
  Box lines_;
  std::vector<Span> hulls_;
};

/// Sets some rows to zero in the runs.
inline void clear(Rows values, Index rows, const Runs& runs) {
  for (const Span run : runs) {
    for (Index row = 0; row < rows; ++row) store_span(values[row], run, [](Index /*i*/) { return Pack(0.0); });
  }
}

}  // namespace mdflux
