#include "boundary/given_side.hpp"

namespace mdflux {
namespace {

/// The ghost that touches face i of a line.
Cell ghost_at(const FaceLine& faces, Index i, const SideContext& context) {
  return moved(moved(faces.line, 0, i), context.axis, context.side - 1);
}

/// A given side that sets the flow through it, such as a mass flux, and leaves open the pressure that drives it.
/// Ghosts alone would only push toward that flow, so this also sets the faces' fluxes of mass and energy.
class Inlet final : public GivenSide {
 public:
  explicit Inlet(const SideContext& context)
      : GivenSide(context, true),
        across_only_(given_),
        face_points_(points_on_a_face(context, given_.depends_on_place())) {
    for (int v = 0; v < model_.variables(); ++v) {
      if (!context_.wall_blocks(v) || !context_.balance.is_carried(v)) continue;
      carried_.push_back(v);
      across_only_.entries[v] = GivenState::Entry::open;
    }
  }

  [[nodiscard]] bool constrains_flux() const override { return true; }

  void constrain(const FaceLine& faces, int derivative, const Block& input) override {
    const int own = model_.description().own_variables();
    // The equation's own diffusive flux comes on top, but the passengers' flux was found after that.
    const int first = context_.problem.diffusivities ? own : 0;
    if (first < model_.variables()) set_carried(faces, derivative, input, first);
  }

  void constrain_advected(const FaceLine& faces, const DiffusiveFaces& diffusive, const Block& input) override {
    set_carried(faces, diffusive.derivative, input, 0);
  }

  /// What flows in can make no cell's mass negative, so the limiter need not touch it.
  void constrain_limited(const FaceLine& faces, const FaceLine& unlimited) override {
    for (Index i = faces.span.begin; i < faces.span.end; ++i) {
      if (is_outward(unlimited.of(0)[i])) continue;
      for (const int v : carried_) faces.of(v)[i] = unlimited.of(v)[i];
    }
  }

 private:
  using Fluxes = std::array<TimeSamples, max_variables>;
  using Values = std::array<Point, samples_in_a_step>;

  [[nodiscard]] bool is_outward(double flux) const { return static_cast<double>(context_.outward()) * flux > 0.0; }

  void set_carried(const FaceLine& faces, int derivative, const Block& input, int first) {
    for (Index i = faces.span.begin; i < faces.span.end; ++i) {
      const Cell ghost = ghost_at(faces, i, context_);
      const std::optional<Fluxes> fluxes = fluxes_in_step(ghost, point_at(input.at(ghost), context_.layout, 0));
      for (const int v : carried_) {
        if (fluxes && v >= first) faces.of(v)[i] = forcing_.stage().coefficient((*fluxes)[v], derivative);
      }
    }
  }

  /// Returns nothing if the ghost holds no state, or the formulas give none. `fill` reports that.
  std::optional<Fluxes> fluxes_in_step(const Cell& ghost, const Point& state) {
    const Values* values = values_on_face(ghost);
    if (values == nullptr || !model_.admits(state)) return std::nullopt;
    Fluxes fluxes;
    Point flux{};
    for (int k = 0; k < samples_in_a_step; ++k) {
      if (k == 0 || (*values)[k] != (*values)[k - 1]) {
        std::optional<Point> q = state_with(given_, (*values)[k], state, ghost);
        // An outward flow carries the properties of the cell inside.
        if (q && is_outward(model_.flux(*q, context_.axis)[0])) q = outflow_state((*values)[k], state, ghost);
        if (!q) return std::nullopt;
        flux = model_.flux(*q, context_.axis);
      }
      for (const int v : carried_) fluxes[v][k] = flux[v];
    }
    return fluxes;
  }

  std::optional<Point> outflow_state(const Point& values, const Point& state, const Cell& ghost) {
    const std::optional<Point> q = state_with(across_only_, values, state, ghost);
    for (int v = 0; q && context_.faces_owned_cell(ghost) && v < model_.variables(); ++v) {
      if (across_only_.entries[v] != GivenState::Entry::conserved || abs((*q)[v]) >= 0.999 * abs(values[v]))
        continue;
      forcing_.defer_warning(forcing_.stage_time(), [&] {
        return concat("the boundary data (", given_.source,
                      ") draw off more than flows to that side, from t = ", forcing_.stage_time(),
                      " on; the budget shows what was taken");
      });
    }
    return q;
  }

  /// The means of the formulas over the face of a ghost, at the step's sample times.
  const Values* values_on_face(const Cell& ghost) {
    const Index number = context_.number_of(ghost);
    Values& means = values_[number];
    if (averaged_step_[number] == step()) return &means;
    const GhostPlaces::Image image = context_.places.image_of(ghost);
    try {
      for (int k = 0; k < samples_in_a_step; ++k) {
        means[k] = k == 0 || given_.depends_on_time ? reflected_as(image, mean(image, forcing_.time_of_sample(k)))
                                                    : means[0];
      }
    } catch (const Error&) {
      return nullptr;
    }
    averaged_step_[number] = step();
    return &means;
  }

  [[nodiscard]] Point mean(const GhostPlaces::Image& image, double time) const {
    Point sum{};
    for (const PerAxis& xi : face_points_) sum = sum + given_.values(context_.places.clamped(image.at(xi)), time);
    return (1.0 / static_cast<double>(face_points_.size())) * sum;
  }

  GivenState across_only_;    // Gives only the flow across the side.
  std::vector<int> carried_;  // The variables that such a flow carries.
  std::vector<PerAxis> face_points_;
  std::vector<std::int64_t> averaged_step_ = std::vector<std::int64_t>(context_.whole_layer().count());
  std::vector<Values> values_ = std::vector<Values>(context_.whole_layer().count());
};

/// A side that is given both a flow and what pushes it. Unless every wave enters, the two can be at odds with the
/// flow inside, so this compares what comes with what was asked for.
class OverdeterminedInlet final : public GivenSide {
 public:
  using GivenSide::GivenSide;

  [[nodiscard]] bool constrains_flux() const override { return true; }

  void constrain(const FaceLine& faces, int derivative, const Block& input) override {
    const double weight = -static_cast<double>(context_.outward()) * forcing_.dt();
    for (Index i = faces.span.begin; derivative == 0 && i < faces.span.end; ++i) {
      const Cell ghost = ghost_at(faces, i, context_);
      if (!context_.faces_owned_cell(ghost)) continue;
      const double asked = weight * model_.flux(point_at(input.at(ghost), context_.layout, 0), context_.axis)[0];
      const double delivered = weight * faces.of(0)[i];
      if (!std::isfinite(asked + delivered)) continue;  // The step will be tried again.
      delivery_ = {delivery_.asked + asked, delivery_.asked_either_way + abs(asked),
                   delivery_.delivered + delivered};
    }
  }

  [[nodiscard]] Delivery delivery() const override { return delivery_; }

 private:
  Delivery delivery_;
};

/// Whether a side gives a momentum across it as such, and not as a velocity.
bool gives_momentum(const SideContext& context) {
  const Description& equation = context.model().description();
  const std::vector<double>& signs = equation.wall_signs[context.axis];
  for (int v = 1; !signs.empty() && signs[0] > 0.0 && v < context.model().variables(); ++v) {
    if (signs[v] < 0.0 && context.given().entries[v] == GivenState::Entry::conserved &&
        equation.conserved_names[v] != equation.primitive_names[v])
      return true;
  }
  return false;
}

}  // namespace

std::vector<PerAxis> points_on_a_face(const SideContext& context, bool varies) {
  const int dimensions = context.places.grid().dimensions;
  const Index count = !varies ? 1 : dimensions == 2 ? 20 : 5;
  const Box box = cube_of(dimensions, count).with(context.axis, 0, 1);
  std::vector<PerAxis> points;
  box.for_each_cell([&](const Cell& k) {
    PerAxis& xi = points.emplace_back();
    for (int axis = 0; axis < dimensions; ++axis)
      xi[axis] = static_cast<double>(2 * k[axis] + 1 - box.end[axis]) / static_cast<double>(box.end[axis]);
  });
  return points;
}

bool is_inlet(const Model& model, const Balance& balance, const GivenState& given, int axis) {
  const std::vector<double>& signs = model.description().wall_signs[axis];
  bool gives_flow = false;
  for (int v = 0; !signs.empty() && v < model.variables(); ++v) {
    if (!balance.is_carried(v)) continue;
    if (signs[v] < 0.0 && given.entries[v] == GivenState::Entry::open) return false;
    gives_flow |= signs[v] < 0.0;
  }
  return gives_flow && balance.leaves_pressure_open(given);
}

std::unique_ptr<Side> given_side(const SideContext& context) {
  if (is_inlet(context.model(), context.balance, context.given(), context.axis))
    return std::make_unique<Inlet>(context);
  if (gives_momentum(context)) return std::make_unique<OverdeterminedInlet>(context);
  return std::make_unique<GivenSide>(context);
}

}  // namespace mdflux
