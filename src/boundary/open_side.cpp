#include "boundary/open_side.hpp"

namespace mdflux {
namespace {

/// Whether a force or a coefficient may give the data a gradient to continue.
bool may_be_stratified(const SideSetting& setting) {
  return setting.problem.coefficients || setting.forcing.pushes_along(setting.axis);
}

class OutflowSide final : public OpenSide {
 public:
  explicit OutflowSide(const SideSetting& setting) : OpenSide(setting, may_be_stratified(setting)) {}

  void fill(const Block& field, const Box& layer, Index width) override {
    fill_from(field, at_.edge(), Waves::from_far_field, field, layer, width);
  }
};

class FixedSide final : public OpenSide {
 public:
  explicit FixedSide(const SideSetting& setting)
      : OpenSide(setting, may_be_stratified(setting)), held_(setting.layout.rows(), setting.whole_layer()) {}

  void fill(const Block& field, const Box& layer, Index width) override {
    if (!has_started()) {
      layer.for_each_line([&](const Cell& line) {
        copy(field.at(moved(line, at_.axis, at_.edge())), at_.layout.rows(), {layer.begin[0], layer.end[0]},
             held_.block().at(line));
      });
    }
    fill_from(held_.block(), 0, Waves::copied, field, layer, width);
  }

 private:
  Field held_;
};

}  // namespace

std::unique_ptr<Side> outflow_side(const SideSetting& setting) { return std::make_unique<OutflowSide>(setting); }
std::unique_ptr<Side> fixed_side(const SideSetting& setting) { return std::make_unique<FixedSide>(setting); }

OpenSide::OpenSide(const SideSetting& setting, bool needs_far_field, bool is_inlet)
    : Side(setting), initial_(with_nan_in_gaps(setting.problem).initial), is_inlet_(is_inlet) {
  if (!needs_far_field) return;
  columns_.emplace(setting);
  far_fields_.resize(columns_->count());
  for (const auto& [distance, weight] : columns_->last_cell()) last_cell_.push_back({distance, {}});
}

const FarField& OpenSide::far_field(const Cell& cell) const {
  return far_fields_[at_.number_of(cell) * at_.forcing.basis().face_nodes()];
}

void OpenSide::fill_from(const Block& from, Index position, Waves entering, const Block& field, const Box& layer,
                         Index width) {
  copy_to_ghosts({from, position, 0, entering == Waves::given ? mirrored_ : flat_}, field, layer, width);
  if (!columns_) return;
  columns_->apply(field, layer, width, GhostColumns::Flow::passing,
                  [&](const GhostColumn& one) { continue_column(one, entering); });
}

void OpenSide::continue_column(const GhostColumn& one, Waves entering) {
  const Balance& balance = at_.balance;
  Point edge = one.ghosts[0].q;
  if (!has_started_) {
    const auto initial = [&](Stretch stretch) { return initial_column(one.foot, stretch); };
    balance.survey(one.column, initial, far_fields_[one.number] = {.state = edge, .is_inlet = is_inlet_});
  }
  FarField far = far_fields_[one.number];
  if (entering == Waves::from_far_field) {
    answer_unbalanced_force(one, far);
    edge = balance.with_incoming_waves(one.column, far, edge);
  }
  if (last_cell_.size() > 1)
    edge = entering == Waves::given ? centre_from_trace(one, far) : centre_from_mean(one.column, far, edge);
  balance.continue_from(one.column, far, edge, one.ghosts);
}

/// DG's mean differs from the value at the centre as the balanced profile's own does.
Point OpenSide::centre_from_mean(const Column& column, const FarField& far, const Point& mean) {
  at_.balance.continue_from(column, far, mean, last_cell_);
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
  for (int v = 1; v < at_.model().variables(); ++v)
    trace[v] = at_.wall_holds(v) ? minmod(trace[v], mean[v]) : trace[v];
  if (!at_.model().admits(trace)) return mean;
  std::array on_side{Station{0.0, {}}};
  at_.balance.continue_from(one.column, far, trace, on_side);
  return trace - (on_side[0].q - trace);
}

/// Fluid that starts out of balance falls in through the side, and may pile up until it is back there. Copies of
/// that pile would fall on it in turn, without end. So a rise of 1 % brings the side into balance. A force that
/// points outward may be meant to drain the domain, and gets only a warning.
void OpenSide::answer_unbalanced_force(const GhostColumn& one, FarField& far) const {
  const Description& equation = at_.model().description();
  const Point& edge = one.ghosts[0].q;
  const double force = one.column.force_at_rest;
  if (force == 0.0 || far.balanced == 1.0 || !equation.has_positive || far.state[0] <= 0.0) return;
  const double rise = edge[0] / far.state[0] - 1.0;
  if (force < 0.0) far.balanced = std::clamp(100.0 * rise, far.balanced, 1.0);
  const bool is_draining =
      equation.may_vanish && rise < -0.1 && one.column.force > 0.9 * force;  // Against no drag.
  const bool has_changed = force < 0.0 ? rise > 1e-3 : is_draining;
  if (!has_changed || !at_.faces_owned_cell(one.cell)) return;
  if (force * one.column.outward * at_.model().flux(edge, at_.axis)[0] <= 0.0) return;
  at_.forcing.note(at_.forcing.stage_time(), [&] {
    return concat("the source drives ", equation.conserved_names[0], force < 0.0 ? " in" : " out", " through the ",
                  at_.name(),
                  " side, an outflow side at which the initial data are not in balance with it; from t = ",
                  at_.forcing.stage_time(), " on, the flow there rests on a guess of what lies beyond. ",
                  "Start in balance, or make that side given, fixed or a wall");
  });
}

/// A scheme's ghosts act within a stage on five of WENO's cells, or on two of DG's.
std::vector<Station> OpenSide::initial_column(const Place& foot, Stretch stretch) const {
  const bool is_near = stretch == Stretch::near;
  const int count = is_near ? std::max(5, 2 * at_.layout.order) : 32;
  const double spacing = at_.along().dx() * (is_near && at_.layout.modal ? 2.0 / count : 1.0);
  std::vector<Station> stations;
  for (int k = 0; k < count && (k + 0.5) * spacing < at_.along().interval.length(); ++k) {
    Place place = foot;
    place[at_.axis] -= static_cast<double>(at_.outward()) * (k + 0.5) * spacing;
    stations.push_back({-(k + 0.5) * spacing, initial_(place)});
  }
  return stations;
}

}  // namespace mdflux
