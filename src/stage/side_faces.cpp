#include "mdflux/stage/side_faces.hpp"

namespace mdflux {

template <class Visit>
void SideFaces::for_each_side(const Sides& wanted, const FaceLine& faces, Visit visit) const {
  for (int side = 0; side < 2; ++side) {
    if (!wanted[faces.axis][side]) continue;
    const Span span = sweep_.faces_on_side(faces.axis, side, faces.line, faces.span);
    if (span.begin >= span.end) continue;
    visit(side, FaceLine{faces.axis, sweep_.on_rank(faces.line), span, faces.flux, faces.order});
  }
}

void SideFaces::constrain(int m, const FaceLine& faces) const {
  const StageTask& task = sweep_.task();
  for_each_side(task.is_constrained, faces,
                [&](int side, const FaceLine& part) { task.constraints->constrain(side, part, m, task.input); });
}

void SideFaces::constrain(int m, const FaceLine& means, const std::array<Rows, 2>& traces, Index nodes,
                          Index node_rows) {
  const StageTask& task = sweep_.task();
  for_each_side(task.is_constrained, means, [&](int side, const FaceLine& part) {
    copy(part.flux, variables_, part.span, before_);
    task.constraints->constrain(side, part, m, task.input);
    for (int v = 0; v < variables_; ++v) {
      for (Index i = part.span.begin; i < part.span.end; ++i) {
        const double gain = part.of(v)[i] - before_[part.order[v]][i];
        for (Index node = 0; gain != 0.0 && node < nodes; ++node) {
          for (const Rows& trace : traces) trace[node * node_rows + v][i] += gain;
        }
      }
    }
  });
}

void SideFaces::constrain_advected(const FaceLine& faces, const DiffusiveFaces& diffusive) const {
  const StageTask& task = sweep_.task();
  for_each_side(task.is_constrained, faces, [&](int side, const FaceLine& part) {
    task.constraints->constrain_advected(side, part, diffusive, task.input);
  });
}

void SideFaces::before_limiting(const FaceLine& faces) {
  for_each_side(sweep_.task().is_constrained, faces,
                [&](int /*side*/, const FaceLine& part) { copy(part.flux, variables_, part.span, before_); });
}

void SideFaces::after_limiting(const FaceLine& faces) const {
  for_each_side(sweep_.task().is_constrained, faces, [&](int side, const FaceLine& part) {
    sweep_.task().constraints->constrain_limited(side, part,
                                                 {part.axis, part.line, part.span, before_, part.order});
  });
}

void SideFaces::tally(const FaceLine& faces) const {
  const StageTask& task = sweep_.task();
  if (task.tally == nullptr) return;
  for_each_side(task.is_boundary, faces, [&](int side, FaceLine part) {
    // A face counts with the cell inside it, which at an upper side is the one before it.
    const int axis = faces.axis;
    const Span cells = sweep_.counted(axis == 0 ? faces.line : moved(faces.line, axis, -side));
    const Index shift = axis == 0 ? side : 0;
    part.span = {std::max(part.span.begin, cells.begin + shift), std::min(part.span.end, cells.end + shift)};
    if (part.span.begin < part.span.end) task.tally->add_fluxes(side, part, (1 - 2 * side) * task.lambda[axis]);
  });
}

}  // namespace mdflux
