#include "boundary/wall.hpp"
#include "support/error.hpp"

namespace mdflux {
namespace {

/// A wall that holds the velocity along it, and perhaps the temperature. Their ghosts depart from the wall's values
/// as the cells inside do, with the other sign, but keep their curvature. Only diffusion takes anything through it.
class NoSlipSide final : public Wall {
 public:
  explicit NoSlipSide(const SideContext& context) : Wall(context) {
    const bool is_moving =
        wall_.formula && std::ranges::any_of(wall_.velocities, [&](int v) { return !wall_.formula->is_zero(v); });
    if (is_moving && !wall_.temperature) working_ = wall_.variables->energy();
    // A moving wall does work, so if the energy's place is not known, only the first variable is surely kept out.
    for (const int v : blocked_) {
      if (std::ranges::count(held_, v) == 0 && (v == 0 || !is_moving || wall_.variables->energy()))
        kept_out_.push_back(v);
    }
    for (int v = 0; v < model_.variables(); ++v) {
      const bool is_flow = v == model_.description().vectors[0] + context_.axis;
      if (!context_.wall_blocks(v))
        (is_flow || v == model_.description().auxiliary ? reversed_ : vanishing_).push_back(v);
    }
    if (!wall_.formula) return;
    const Index cells = context_.whole_layer().count();
    sampled_step_.resize(cells);
    samples_.resize(cells * held_.size());
    if (working_) stresses_.resize(cells * held_.size());
  }

  void fill(const Block& field, const Box& layer, Index width) override {
    if (is_balanced_) Wall::fill(field, layer, width);
    layer.for_each_cell([&](const Cell& cell) {
      cells_.push_back(cell);
      if (std::ssize(cells_) == batch_size) fill_batch(field, width);
    });
    if (!cells_.empty()) fill_batch(field, width);
  }

  void constrain_advected(const FaceLine& faces, const DiffusiveFaces& /*diffusive*/,
                          const Block& /*input*/) override {
    zero_fluxes(blocked_, faces);
  }

  /// Left to the equation, ghosts that move or are heated would push the cells, however little diffusion there is.
  void reflect_derivative(const FaceLine& cells, Rows ghosts) override {
    for (int v = 0; v < model_.variables(); ++v) {
      const double sign = context_.wall_blocks(v) ? -1.0 : 1.0;
      for (Index i = cells.span.begin; i < cells.span.end; ++i) ghosts[cells.order[v]][i] = sign * cells.of(v)[i];
    }
  }

  /// The energy that passes an insulated wall is the work of the stress, whose series is a product of two.
  void constrain(const FaceLine& faces, int derivative, const Block& /*input*/) override {
    zero_fluxes(kept_out_, faces);
    for_each_working_face(faces, [&](Index i, int variable, Index entry) {
      stresses_[entry][derivative] = faces.of(variable)[i];
      for (int k = 0; k <= derivative; ++k)
        faces.of(*working_)[i] +=
            stresses_[entry][k] * forcing_.stage().coefficient(samples_[entry], derivative - k);
    });
  }

  void constrain_limited(const FaceLine& faces, const FaceLine& unlimited) override {
    zero_fluxes(kept_out_, faces);
    for_each_working_face(faces, [&](Index i, int variable, Index entry) {
      const double velocity = forcing_.stage().interpolated(samples_[entry]);
      if (variable == held_[0]) faces.of(*working_)[i] = unlimited.of(*working_)[i];
      faces.of(*working_)[i] += velocity * (faces.of(variable)[i] - unlimited.of(variable)[i]);
    });
  }

  [[nodiscard]] bool is_unresolved() const override { return unresolved_in_ == forcing_.steps_begun(); }

 private:
  static constexpr Index batch_size = 32;

  template <class Visit>
  void for_each_working_face(const FaceLine& faces, Visit visit) {
    for (Index i = faces.span.begin; working_ && i < faces.span.end; ++i) {
      for (Index entry = samples_of(moved(faces.line, 0, i)); const int variable : held_)
        visit(i, variable, entry++);
    }
  }

  /// In the buffers, the batch's cells at one distance from the wall follow those at the distance before.
  void fill_batch(const Block& field, Index width) {
    const Index depths = std::max<Index>(width, 3);
    padded_ = (std::ssize(cells_) + simd_width - 1) / simd_width * simd_width;
    const Rows inside = inside_.with_room_for(depths * padded_);
    const Rows ghosts = is_balanced_ ? ghosts_.with_room_for(width * padded_) : inside;
    const auto take = [](double& buffered, double stored) { buffered = stored; };
    for_each_value(field, 0, -1, depths, inside, take);
    wall_.variables->from_states(inside, depths * padded_);
    if (is_balanced_) {
      for_each_value(field, 1, 1, width, ghosts, take);
      wall_.variables->from_states(ghosts, width * padded_);
    }
    const Rows on_wall = on_wall_.with_room_for(padded_);
    if (wall_.formula) find_values(on_wall);
    for (Index k = 0; const int v : held_) hold(v, on_wall[k++], inside[v], width, ghosts[v]);
    for (const int v : vanishing_) hold(v, zeros_.data(), inside[v], width, ghosts[v]);
    if (wall_.temperature) note_unresolved(on_wall[std::ssize(held_) - 1], inside[*wall_.temperature]);
    wall_.variables->to_states(ghosts, width * padded_);
    for (const int v : reversed_) {
      if (!is_balanced_) std::transform(ghosts[v], ghosts[v] + width * padded_, ghosts[v], std::negate{});
    }
    for_each_value(field, 1, 1, width, ghosts, [](double buffered, double& stored) { stored = buffered; });
    cells_.clear();
  }

  /// Pairs a buffer's values with those of the cells that lie first, first + step, … outward of the last cell.
  template <class Visit>
  void for_each_value(const Block& field, Index first, Index step, Index depths, Rows buffer, Visit visit) const {
    const int axis = context_.axis;
    const Index outward = context_.outward() * Cell{1, field.y_stride, field.z_stride}[axis];
    for (Index i = 0; const Cell& cell : cells_) {
      const Rows edge = field.at(moved(cell, axis, context_.edge()));
      for (int v = 0; v < context_.layout.variables; ++v) {
        for (Index depth = 0; depth < depths; ++depth)
          visit(buffer[v][depth * padded_ + i], edge[v][(first + depth * step) * outward]);
      }
      ++i;
    }
  }

  /// A parabola through the wall's value is continued exactly. Where the first three cells do not bear out its
  /// curvature, as at a jump, the ghosts are the plain odd image.
  void hold(int variable, const double* on_wall, const double* inside, Index width, double* ghosts) const {
    for (Index i = 0; i < padded_; i += simd_width) {
      const Pack value = Pack::load(on_wall + i);
      const auto image = [&](Index depth) { return Pack::load(inside + depth * padded_ + i); };
      const auto departure = [&](Index depth) { return image(depth) - value; };
      const Pack curvature = minmod((4.0 / 3.0) * departure(1) - 4.0 * departure(0),
                                    2.0 * ((departure(0) - departure(1)) + (departure(2) - departure(1))));
      for (Index depth = 0; depth < width; ++depth) {
        const double distance = static_cast<double>(depth) + 0.5;
        const Pack odd = -departure(depth);
        const Pack even = max(min((distance * distance) * curvature, abs(odd)), -abs(odd));
        wall_.in_ghost(variable, value + (odd + even), image(depth)).store(ghosts + depth * padded_ + i);
      }
    }
  }

  /// The arguments are temperatures: the wall's, and those of the cells that touch it.
  void note_unresolved(const double* on_wall, const double* inside) {
    for (std::size_t i = 0; i < cells_.size(); ++i) {
      const double ratio = 2.0 * on_wall[i] / inside[i] - 1.0;  // Of the first ghost to its image.
      if ((ratio < 0.5 || ratio > 2.0) && context_.faces_owned_cell(cells_[i]))
        unresolved_in_ = forcing_.steps_begun();
    }
  }

  void find_values(Rows on_wall) {
    const StageTime& stage = forcing_.stage();
    for (Index i = 0; const Cell& cell : cells_) {
      const TimeSamples* samples = &samples_[samples_of(cell)];
      for (Index k = 0; k < std::ssize(held_); ++k) {
        const double value = depends_on_time_ ? stage.value(samples[k]) : samples[k][0];
        on_wall[k][i] = held_[k] == wall_.temperature && value <= 0.0 ? stage.interpolated(samples[k]) : value;
      }
      ++i;
    }
  }

  /// Gives the number of a column's first samples, and takes them if this step has not yet.
  Index samples_of(const Cell& cell) {
    const Index number = context_.number_of(cell);
    const Index first = number * std::ssize(held_);
    const std::int64_t step = depends_on_time_ ? forcing_.steps_begun() : 1;
    if (sampled_step_[number] == step) return first;
    try {
      if (!forcing_.complaint()) sample(moved(cell, context_.axis, context_.edge() - cell[context_.axis]), first);
      if (!forcing_.complaint()) sampled_step_[number] = step;
    } catch (const Error&) {
      forcing_.complain();
    }
    return first;
  }

  void sample(const Cell& edge, Index first) {
    const GhostPlaces::Image image = context_.places.image_of(edge);
    const Place place = context_.on_side(context_.places.clamped(image.centre));
    Point values{};
    for (int k = 0; k < samples_in_a_step; ++k) {
      if (k == 0 || depends_on_time_) values = checked_values(place, forcing_.time_of_sample(k));
      Point seen = values;
      for (int axis = 0; axis < max_dimensions; ++axis) {
        if (image.half[axis] < 0.0) seen = reflected(model_, seen, axis);
      }
      for (Index entry = first; const int v : held_) samples_[entry++][k] = seen[v];
    }
  }

  [[nodiscard]] Point checked_values(const Place& place, double time) const {
    const Point values = wall_.values(place, time);
    for (const int v : held_) {
      if (std::isfinite(values[v]) && (v != wall_.temperature || values[v] > 0.0)) continue;
      refuse("the wall's data (", wall_.source, ") are not valid at ",
             describe_place(place, model_.description().dimensions), ", t = ", time, ": the ",
             v == wall_.temperature ? "temperature" : "velocity", " is ", values[v]);
    }
    return values;
  }

  const NoSlipWall& wall_ = *context_.problem.no_slip[context_.axis][context_.side];
  std::vector<int> held_ = wall_.held();
  std::vector<int> kept_out_;   // The variables that do not even diffuse through the wall.
  std::vector<int> reversed_;   // Those whose ghosts are plain odd images, as the flow across the wall is.
  std::vector<int> vanishing_;  // Any others that the mirror reverses. The wall holds them at zero.
  std::array<double, batch_size> zeros_{};
  std::optional<int> working_;  // The place of the energy, if the wall moves and is insulated.
  bool is_balanced_ = forcing_.balances_walls(context_.axis);
  bool depends_on_time_ = wall_.formula && wall_.formula->uses("t");

  std::int64_t unresolved_in_ = -1;  // The last step in which the grid was too coarse for the temperature.

  // For each column across the wall, and each variable that is held.
  std::vector<std::int64_t> sampled_step_;
  std::vector<TimeSamples> samples_;
  std::vector<std::array<double, max_derivatives>> stresses_;

  std::vector<Cell> cells_;  // A batch of the layer's.
  Index padded_ = 0;         // Their count, in whole packs.
  RowBuffer inside_{context_.layout.variables}, ghosts_{context_.layout.variables}, on_wall_{max_dimensions};
};

}  // namespace

std::unique_ptr<Side> no_slip_side(const SideContext& context) { return std::make_unique<NoSlipSide>(context); }

}  // namespace mdflux
