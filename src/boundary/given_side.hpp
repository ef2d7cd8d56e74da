#pragma once

#include "boundary/open_side.hpp"

namespace mdflux {

/// Formulas give the ghosts' variables, at their centres or at DG's nodes. The variables that they leave open are
/// those of an outflow side.
class GivenSide : public OpenSide {
 public:
  explicit GivenSide(const SideContext& context, bool is_inlet = false);

  /// If the formulas give no valid state, it complains to the Forcing.
  void fill(const Block& field, const Box& layer, Index width) override;

 protected:
  /// A number that changes whenever the formulas must be sampled anew.
  [[nodiscard]] std::int64_t step() const { return given_.depends_on_time ? forcing_.steps_begun() : 1; }

  /// Reflects a state or given values in each wall of which a ghost is the mirror image.
  [[nodiscard]] Point reflected_as(const GhostPlaces::Image& image, Point values) const;

  /// The state that has these values and takes the rest from `inside`, if there is a valid one.
  [[nodiscard]] std::optional<Point> state_with(const GivenState& given, const Point& values, const Point& inside,
                                                const Cell& cell) const;

  const GivenState& given_;

 private:
  void fill_ghost(Rows ghost, const Cell& cell);
  void warn_of_open_passengers();
  void continue_coefficients(const Block& field, const Box& ghosts) const;

  /// Gives the first of a ghost's samples, taking them if this step has not yet.
  const TimeSamples* samples_of(const Cell& cell);
  void sample(const Place& place, const GhostPlaces::Image& image, TimeSamples* samples) const;
  [[nodiscard]] Point state_of(const TimeSamples* samples, const Point& inside, const Cell& cell) const;
  [[nodiscard]] bool is_valid(const std::optional<Point>& q) const;
  [[noreturn]] void refuse_state(const std::optional<Point>& q, const Place& place, double time) const;

  const dg::Basis& basis_ = forcing_.basis();
  Box ghosts_ = context_.ghosts_of(context_.whole_layer(), context_.halo_width);
  Index size_ = context_.layout.variables;  // Of a state.
  Index rows_ = context_.layout.rows();
  bool is_whole_ = given_.is_whole();

  // For each ghost, the step for which its samples were taken, or 0 if they never were.
  std::vector<std::int64_t> sampled_step_ = std::vector<std::int64_t>(ghosts_.count());
  // For each row of each ghost: conserved states if the side gives them whole, and else the given values.
  std::vector<TimeSamples> samples_ = std::vector<TimeSamples>(ghosts_.count() * rows_);
  // For each node of each ghost, whether a table ends before it.
  std::vector<char> is_outside_table_ = std::vector<char>(ghosts_.count() * basis_.nodes());
  std::vector<std::pair<double, Point>> at_nodes_;  // Of one ghost, with their weights.
  RowBuffer scratch_{3 * rows_};
};

}  // namespace mdflux
