#pragma once

#include <exception>

#include "grid/halo.hpp"
#include "mdflux/models/model.hpp"

namespace mdflux {

/// What all ranks know after a trial step.
struct TrialOutcome {
  PerAxis speed;       ///< Of the fastest wave in the result.
  PerAxis peak_speed;  ///< In any stage.
  bool failed;
  bool stop_wanted;
  bool outgrown;         ///< Whether given ghosts went beyond what the thresholds were made for.
  bool has_shock;        ///< In any stage.
  double crossing_rate;  ///< In the result.
  double diffusivity;    ///< The largest in any stage's input.
};

/// What the stages of a step have reported on this rank. A step is a trial until it is accepted.
class Trial {
 public:
  /// `speed` is that of the fastest wave at its start.
  explicit Trial(const PerAxis& speed = {}) : peak_speed_(speed) {}

  void add(const StageReport& report);

  /// Makes it fail because of the input.
  void complain(std::exception_ptr error) { complaint_ = std::move(error); }

  /// Throws the lowest rank's complaint, if there is any. Every rank must call this.
  void throw_complaint() const;

  [[nodiscard]] int stages() const { return stages_; }
  [[nodiscard]] std::int64_t limited() const { return limited_; }
  [[nodiscard]] std::optional<Cell> failed_cell() const { return bad_ ? std::optional(bad_->cell) : std::nullopt; }

  /// The one reduction that every step needs. `speed` is that of this rank's part of the result.
  [[nodiscard]] TrialOutcome outcome(Halo& halo, const PerAxis& speed, bool stop_wanted, bool outgrown) const;

  /// Where and how it first went wrong. Every rank must call this.
  [[nodiscard]] std::string describe_failure(const Model& model, const Grid& grid) const;

 private:
  PerAxis peak_speed_;
  int stages_ = 0;
  std::int64_t limited_ = 0;
  bool has_shock_ = false;
  double crossing_rate_ = 0.0;
  double diffusivity_ = 0.0;
  std::optional<BadCell> bad_;
  int bad_stage_ = 0;
  std::exception_ptr complaint_;
};

inline PerAxis larger(PerAxis a, const PerAxis& b) {
  for (int axis = 0; axis < max_dimensions; ++axis) a[axis] = std::max(a[axis], b[axis]);
  return a;
}

}  // namespace mdflux
