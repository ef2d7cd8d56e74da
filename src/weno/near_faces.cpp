#include "mdflux/weno/near_faces.hpp"

namespace mdflux::weno {

NearFaces::NearFaces(const Sweep& sweep, int of_axis, const Cell& in_line, Span within)
    : axis(of_axis),
      line(in_line),
      solids_(*sweep.task().solids),
      origin_(sweep.on_rank(line)[0]),
      faces_(faces_within(solids_.faces(axis).near[sweep.on_rank(line)], origin_, within)) {}

void NearFaces::pack(Rows from, Index rows, Rows packed) const {
  const Index last = span().end - 1;
  for (Index first = 0; first <= last; first += simd_width) {
    std::array<Index, simd_width> columns{};
    for (Index lane = 0; lane < simd_width; ++lane) columns[lane] = column(std::min(first + lane, last));
    for (Index row = 0; row < rows; ++row) {
      std::array<double, simd_width> values{};
      for (Index lane = 0; lane < simd_width; ++lane) values[lane] = from[row][columns[lane]];
      Pack::load(values.data()).store(packed[row] + first);
    }
  }
}

void NearFaces::unpack(Rows packed, Index rows, Rows to) const {
  for (Index k = 0; k < span().end; ++k) {
    for (Index row = 0, i = column(k); row < rows; ++row) to[row][i] = packed[row][k];
  }
}

void NearFaces::mirror(unsigned wanted, Slots packed, std::optional<int> of_diffused) const {
  for (Index k = 0; k < span().end; ++k) {
    for (const auto& [surface, to, from] : solids_.mirrorings(faces_[k])) {
      if ((wanted >> to & 1U) == 0) continue;
      for (Index row = 0; row < packed.rows; ++row) packed[to][row][k] = packed[from][row][k];
      of_diffused ? solids_.reflect_diffused(solids_.surface(surface), *of_diffused, packed[to], k)
                  : solids_.reflect(solids_.surface(surface), packed[to], k);
    }
  }
}

void NearFaces::add_slopes(Slots states) const {
  const auto& add_slope = solids_.rules().add_slope[axis];
  for (Index k = 0; add_slope && k < span().end; ++k) {
    const int begin = faces_[k].fluid_begin;
    const int end = faces_[k].fluid_end;
    for (const auto& [first_image, outward] : {std::pair(begin - 1, -1), std::pair(end, 1)}) {
      const int count = outward < 0 ? begin : slots::across - end;
      const int inside = std::min(end - begin, 3);
      if (count == 0 || inside < 2) continue;
      std::array<Point, 3> cells{}, images{};
      for (Index row = 0; row < states.rows; ++row) {
        for (int d = 0; d < inside; ++d) cells[d][row] = states[first_image - outward * (d + 1)][row][k];
        for (int d = 0; d < count; ++d) images[d][row] = states[first_image + outward * d][row][k];
      }
      add_slope(std::span(cells).first(inside), std::span(images).first(count));
      for (Index row = 0; row < states.rows; ++row) {
        for (int d = 0; d < count; ++d) states[first_image + outward * d][row][k] = images[d][row];
      }
    }
  }
}

const Surface* NearFaces::surface_of(const Solids::NearFace& face) const {
  for (const auto& [surface, to, from] : solids_.mirrorings(face)) {
    if (to == slots::before || to == slots::after) return &solids_.surface(surface);
  }
  return nullptr;
}

void NearFaces::find_places(double* packed) const {
  for (Index k = 0; k < span().end; ++k) {
    const Surface* surface = surface_of(faces_[k]);
    const double distance = surface != nullptr ? surface->distance : 0.5;
    packed[k] = faces_[k].fluid_begin == slots::after ? 1.0 - distance : distance;
  }
}

void NearFaces::set_near_oblique_surface(double value, double* packed) const {
  const auto is_oblique = [this](const Solids::Mirroring& one) {
    return solids_.surface(one.surface).normal.has_value();
  };
  for (Index k = 0; k < span().end; ++k) {
    if (std::ranges::any_of(solids_.mirrorings(faces_[k]), is_oblique)) packed[k] = value;
  }
}

void NearFaces::block(Rows packed, const int* order) const {
  for (Index k = 0; k < span().end; ++k) {
    const Surface* surface = surface_of(faces_[k]);
    if (surface == nullptr || surface->normal) continue;
    for (const int v : solids_.rules().blocked[axis]) packed[order[v]][k] = 0.0;
  }
}

}  // namespace mdflux::weno
