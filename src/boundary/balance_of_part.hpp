#pragma once

#include "boundary/balance.hpp"

namespace mdflux {

/// A Balance for states of which only a part has weight and pressure. That part follows another Balance, and the
/// rest stays as it is. The part's variables must keep their places.
class BalanceOfPart : public Balance {
 public:
  explicit BalanceOfPart(std::shared_ptr<const Balance> of_part) : of_part_(std::move(of_part)) {}

  void continue_mirror(const Column& column, std::span<ColumnPoint> ghosts) const override;
  void measure_far_field(const Column& column, const InitialColumn& initial, FarField& far) const override;
  [[nodiscard]] Point with_incoming_waves(const Column& column, const FarField& far,
                                          const Point& edge) const override;
  void continue_from(const Column& column, const FarField& far, const Point& edge,
                     std::span<ColumnPoint> points) const override;

  [[nodiscard]] bool leaves_pressure_open(const GivenState& given) const override {
    return of_part_->leaves_pressure_open(given);
  }
  [[nodiscard]] bool sets_entering_wave(const GivenState& given, int axis) const override {
    return of_part_->sets_entering_wave(given, axis);
  }

 protected:
  [[nodiscard]] virtual Point part(const Point& q) const = 0;

  /// The state that has this part, and is otherwise `like` another.
  [[nodiscard]] virtual Point whole(const Point& of_part, const Point& like) const = 0;

  [[nodiscard]] const Balance& of_part() const { return *of_part_; }
  [[nodiscard]] FarField part_of(FarField far) const;

 private:
  /// The same as `whole`, but a state whose part has not changed keeps every bit.
  [[nodiscard]] Point changed(const Point& q, const Point& of_part) const;

  std::shared_ptr<const Balance> of_part_;
};

}  // namespace mdflux
