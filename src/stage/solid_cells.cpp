#include "mdflux/stage/solid_cells.hpp"

namespace mdflux {

PerLine<Span> find_runs(const Box& box, const std::function<bool(const Cell&)>& passes) {
  return {box, [&](const Cell& line, std::vector<Span>& runs) {
            bool is_in_run = false;
            for (Index i = box.begin[0]; i < box.end[0]; ++i) {
              const bool was_in_run = std::exchange(is_in_run, passes(moved(line, 0, i)));
              if (is_in_run && !was_in_run) runs.push_back({i, i});
              if (is_in_run) ++runs.back().end;
            }
          }};
}

Runs::Runs(std::span<const Span> runs, Index origin, Span within) : origin_(origin), within_(within) {
  if (runs.empty() || within.begin >= within.end) return;
  const auto first = std::ranges::upper_bound(runs, within.begin + origin, {}, &Span::end);
  runs_ = {first, std::ranges::lower_bound(first, runs.end(), within.end + origin, {}, &Span::begin)};
}

SolidCells::SolidCells(const Box& box, const std::function<bool(const Cell&)>& is_solid) : box_(box) {
  marks_.reserve(box.count());
  box.for_each_cell([&](const Cell& cell) { marks_.push_back(is_solid(cell)); });
  fluid_ = find_runs(box, [this](const Cell& cell) { return !this->is_solid(cell); });
  solid_ = find_runs(box, [this](const Cell& cell) { return this->is_solid(cell); });
}

bool SolidCells::has_solid(const Box& cells) const {
  const Box known = cells.within(box_);
  bool found = false;
  known.for_each_line([&](const Cell& line) {
    found = found || !solid(line, {known.begin[0], known.end[0]}).empty();
  });
  return found;
}

Vicinity::Vicinity(const SolidCells& cells, int dimensions, Index reach) : lines_(cells.box().with(0, 0, 1)) {
  const Span whole{cells.box().begin[0], cells.box().end[0]};
  hulls_.assign(lines_.count(), {whole.end, whole.begin});
  lines_.for_each_line([&](const Cell& line) {
    for (const Span run : cells.solid(line, whole)) {
      Box{line, line + Cell{1, 1, 1}}.grown(dimensions, reach).within(lines_).for_each_line([&](const Cell& near) {
        Span& hull = hulls_[number_in(lines_, near)];
        hull = {std::min(hull.begin, run.begin - reach), std::max(hull.end, run.end + reach)};
      });
    }
  });
}

}  // namespace mdflux
