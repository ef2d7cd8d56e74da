#include "boundary/open_side.hpp"

namespace mdflux {
namespace {

/// Whether a force or a coefficient may give the data a gradient to continue.
bool may_be_stratified(const SideContext& context) {
  return context.problem.coefficients || context.forcing.has_force_along(context.axis);
}

/// A wave that a solid sends back would feed on its copy beyond the side. This share lets the entering wave return
/// to that of the far field in the time that it takes to reach the nearest solid.
double echo_at(const SideContext& context) {
  const Grid& grid = context.places.grid();
  if (!grid.solid) return 0.0;
  const Index gap = context.side == 0 ? grid.solid_hull.begin[context.axis]
                                      : context.along().cells - grid.solid_hull.end[context.axis];
  return 1.0 / static_cast<double>(std::max<Index>(gap, 1));
}

class OutflowSide final : public OpenSide {
 public:
  explicit OutflowSide(const SideContext& context)
      : OpenSide(context, may_be_stratified(context) || context.places.grid().solid) {}

  void fill(const Block& field, const Box& layer, Index width) override {
    fill_from(field, context_.edge(), Waves::from_far_field, field, layer, width);
  }

  [[nodiscard]] bool constrains_flux() const override { return context_.problem.diffusivities.has_value(); }

  /// Differences across the kink at the side would pump things in through it. So it gets the diffusive flux of the
  /// next face out, which has no gradient but the ghosts' own, and keeps that for the whole stage.
  void constrain_advected(const FaceLine& faces, const DiffusiveFaces& diffusive, const Block& /*input*/) override {
    const auto& [before, own, after] = diffusive.g;
    const Rows& outer = context_.side == 0 ? before : after;
    for (int row = 0; row < model_.variables(); ++row) {
      for (Index i = faces.span.begin; i < faces.span.end; ++i) {
        const double wanted = diffusive.derivative == 0 ? outer[row][i] : 0.0;
        faces.flux[row][i] += DiffusiveFaces::differenced(before[row][i], own[row][i], after[row][i]) - wanted;
      }
    }
  }
};

class FixedSide final : public OpenSide {
 public:
  explicit FixedSide(const SideContext& context)
      : OpenSide(context, may_be_stratified(context)), held_(context.layout.rows(), context.whole_layer()) {}

  void fill(const Block& field, const Box& layer, Index width) override {
    if (!has_started()) {
      layer.for_each_line([&](const Cell& line) {
        copy(field.at(moved(line, context_.axis, context_.edge())), context_.layout.rows(),
             {layer.begin[0], layer.end[0]}, held_.block().at(line));
      });
      // The initial data have not been limited yet, and nothing would limit these.
      RowBuffer scratch(Index{3} * context_.layout.rows());
      layer.for_each_cell([&](const Cell& cell) {
        if (context_.layout.modes > 1)
          flatten_if_invalid(model_, forcing_.basis(), held_.block().at(cell), scratch.with_room_for(1));
      });
    }
    fill_from(held_.block(), 0, Waves::copied, field, layer, width);
  }

 private:
  Field held_;
};

}  // namespace

std::unique_ptr<Side> outflow_side(const SideContext& context) { return std::make_unique<OutflowSide>(context); }
std::unique_ptr<Side> fixed_side(const SideContext& context) { return std::make_unique<FixedSide>(context); }

OpenSide::OpenSide(const SideContext& context, bool needs_far_field, bool is_inlet)
    : Side(context), initial_(with_nan_in_gaps(context.problem).initial), is_inlet_(is_inlet) {
  if (!needs_far_field) return;
  columns_.emplace(context);
  far_fields_.resize(columns_->count());
  for (const auto& [distance, weight] : columns_->last_cell()) last_cell_.push_back({distance, {}});
}

const FarField& OpenSide::far_field(const Cell& cell) const {
  return far_fields_[context_.number_of(cell) * forcing_.basis().face_nodes()];
}

void OpenSide::fill_from(const Block& from, Index position, Waves entering, const Block& field, const Box& layer,
                         Index width) {
  copy_to_ghosts({from, position, 0, entering == Waves::given ? mirrored_ : flat_}, field, layer, width);
  if (!columns_) return;
  columns_->apply(field, layer, width, GhostColumns::Flow::passing,
                  [&](const GhostColumn& one) { continue_column(one, entering); });
}

void OpenSide::continue_column(const GhostColumn& one, Waves entering) {
  const Balance& balance = context_.balance;
  Point edge = one.ghosts[0].q;
  if (!has_started_) {
    const auto initial = [&](ColumnExtent extent) { return initial_column(one.foot, extent); };
    balance.measure_far_field(
        one.column, initial,
        far_fields_[one.number] = {.state = edge, .echo = echo_at(context_), .is_inlet = is_inlet_});
  }
  FarField far = far_fields_[one.number];
  if (entering == Waves::from_far_field) {
    handle_unbalanced_force(one, far);
    edge = balance.with_incoming_waves(one.column, far, edge);
  }
  if (last_cell_.size() > 1)
    edge = entering == Waves::given ? centre_from_trace(one, far) : centre_from_mean(one.column, far, edge);
  balance.continue_from(one.column, far, edge, one.ghosts);
}

/// DG's mean differs from the value at the centre as the balanced profile's own does.
Point OpenSide::centre_from_mean(const Column& column, const FarField& far, const Point& mean) {
  context_.balance.continue_from(column, far, mean, last_cell_);
  Point excess{};
  for (std::size_t k = 0; k < last_cell_.size(); ++k)
    excess = excess + columns_->last_cell()[k].second * (last_cell_[k].q - mean);
  return mean - excess;
}

/// A side that sets the entering wave reflects the leaving one, and so would feed on any gap between DG's mean and
/// its value on the side. So it starts from the latter. A flow along the side takes the slower of the two.
Point OpenSide::centre_from_trace(const GhostColumn& one, const FarField& far) const {
  const auto nodes = one.ghosts.first(last_cell_.size());
  Point mean{};
  for (std::size_t k = 0; k < nodes.size(); ++k) mean = mean + columns_->last_cell()[k].second * nodes[k].q;
  Point trace = value_on_side(nodes);
  for (int v = 1; v < model_.description().own_variables(); ++v)
    trace[v] = context_.wall_blocks(v) ? minmod(trace[v], mean[v]) : trace[v];
  if (!model_.admits(trace)) return mean;
  std::array on_side{ColumnPoint{0.0, {}}};
  context_.balance.continue_from(one.column, far, trace, on_side);
  return trace - (on_side[0].q - trace);
}

/// Mass that starts out of balance falls in through the side, and may pile up until it reaches the side again.
/// Ghosts that copied the pile would feed it without end. So a rise of 1 % brings the side into balance. A force
/// that points outward may be meant to drain the domain, and gets only a warning.
void OpenSide::handle_unbalanced_force(const GhostColumn& one, FarField& far) const {
  const Description& equation = model_.description();
  const Point& edge = one.ghosts[0].q;
  const double force = one.column.force_at_rest;
  if (force == 0.0 || far.balanced == 1.0 || !equation.has_positive || far.state[0] <= 0.0) return;
  const double rise = edge[0] / far.state[0] - 1.0;
  if (force < 0.0) far.balanced = std::clamp(100.0 * rise, far.balanced, 1.0);
  const bool is_draining =
      equation.may_vanish && rise < -0.1 && one.column.force > 0.9 * force;  // Against no drag.
  const bool has_changed = force < 0.0 ? rise > 1e-3 : is_draining;
  if (!has_changed || !context_.faces_owned_cell(one.cell)) return;
  if (force * one.column.outward * model_.flux(edge, context_.axis)[0] <= 0.0) return;
  forcing_.defer_warning(forcing_.stage_time(), [&] {
    return concat("the source drives ", equation.conserved_names[0], force < 0.0 ? " in" : " out", " through the ",
                  context_.name(),
                  " side, an outflow side at which the initial data are not in balance with it; from t = ",
                  forcing_.stage_time(), " on, the flow there rests on a guess of what lies beyond. ",
                  "Start in balance, or make that side given, fixed or a wall");
  });
}

/// A scheme's ghosts act within a stage on five of WENO's cells, or on two of DG's.
std::vector<ColumnPoint> OpenSide::initial_column(const Place& foot, ColumnExtent extent) const {
  const bool is_near = extent == ColumnExtent::near;
  const int count = is_near ? std::max(5, 2 * context_.layout.order) : 32;
  const double spacing = context_.along().dx() * (is_near && context_.layout.modal ? 2.0 / count : 1.0);
  std::vector<ColumnPoint> points;
  for (int k = 0; k < count && (k + 0.5) * spacing < context_.along().interval.length(); ++k) {
    Place place = foot;
    place[context_.axis] -= static_cast<double>(context_.outward()) * (k + 0.5) * spacing;
    points.push_back({-(k + 0.5) * spacing, initial_(place)});
  }
  return points;
}

}  // namespace mdflux
