#pragma once

#include "boundary/ghost_columns.hpp"

namespace mdflux {

/// What outflow, fixed and given sides share. The ghosts start as flat copies of a layer of cells, and then
/// continue the balance that the initial data had at the side.
class OpenSide : public Side {
 public:
  void end_start() override { has_started_ = true; }

 protected:
  enum class Waves { copied, from_far_field, given };

  /// An inlet holds the flow through it to a given one.
  OpenSide(const SideContext& context, bool needs_far_field, bool is_inlet = false);

  /// Copies the layer at `position` along the axis in `from`. `entering` says where entering waves come from.
  void fill_from(const Block& from, Index position, Waves entering, const Block& field, const Box& layer,
                 Index width);

  /// The far field of the first column through a cell.
  [[nodiscard]] const FarField& far_field(const Cell& cell) const;

  [[nodiscard]] bool has_started() const { return has_started_; }

 private:
  void continue_column(const GhostColumn& one, Waves entering);
  [[nodiscard]] Point centre_from_mean(const Column& column, const FarField& far, const Point& mean);
  [[nodiscard]] Point centre_from_trace(const GhostColumn& one, const FarField& far) const;
  void handle_unbalanced_force(const GhostColumn& one, FarField& far) const;
  [[nodiscard]] std::vector<ColumnPoint> initial_column(const Place& foot, ColumnExtent extent) const;

  // Ghosts that continued a cell's polynomial would feed it its own extrapolation.
  std::vector<double> flat_ = row_factors([](int /*variable*/, int degree) { return degree == 0 ? 1.0 : 0.0; });
  std::vector<double> mirrored_ =
      row_factors([](int /*variable*/, int degree) { return degree % 2 == 0 ? 1.0 : -1.0; });
  std::function<Point(const Place&)> initial_;
  std::optional<GhostColumns> columns_;
  std::vector<FarField> far_fields_;
  std::vector<ColumnPoint> last_cell_;
  bool is_inlet_;
  bool has_started_ = false;
};

}  // namespace mdflux
