#include "mdflux/weno/near_faces.hpp"

namespace mdflux::weno {

NearFaces::NearFaces(const Sweep& sweep, int of_axis, const Cell& in_line, Span within)
    : axis(of_axis),
      line(in_line),
      solids_(*sweep.task().solids),
      origin_(sweep.on_rank(line)[0]),
      faces_(faces_within(solids_.faces(axis).near[sweep.on_rank(line)], origin_, within)) {
  for (Index k = 0; k < span().end; ++k) {
    Piece* last = piece_count_ > 0 ? &pieces_[piece_count_ - 1] : nullptr;
    if (last != nullptr && last->count < simd_width && last->column + last->count == column(k)) {
      ++last->count;
    } else {
      pieces_[piece_count_++] = {column(k), k, 1};
    }
  }
}

/// What runs over is overwritten by the next piece, or by the next row.
void NearFaces::pack(Rows from, Index rows, Rows packed) const {
  const auto pieces = std::span(pieces_).first(piece_count_);
  for (Index row = 0; row < rows; ++row) {
    for (const Piece& piece : pieces) Pack::load(from[row] + piece.column).store(packed[row] + piece.packed);
  }
}

void NearFaces::unpack(Rows packed, Index rows, Rows to) const {
  for (const Piece piece : std::span(pieces_).first(piece_count_)) {
    for (Index row = 0; row < rows; ++row)
      Pack::load(packed[row] + piece.packed).store_first(piece.count, to[row] + piece.column);
  }
}

[[gnu::flatten]] void NearFaces::mirror(unsigned wanted, Slots packed, std::optional<int> of_diffused) const {
  const Index slot_size = packed.rows * packed.all.stride;
  for (Index k = 0; k < span().end; ++k) {
    for (const auto [surface, to, from] : solids_.mirrorings(faces_[k])) {
      if ((wanted >> to & 1U) == 0) continue;
      double* image = packed.all.data + to * slot_size + k;
      const double* own = packed.all.data + from * slot_size + k;
      for (Index entry = 0; entry < slot_size; entry += packed.all.stride) image[entry] = own[entry];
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
