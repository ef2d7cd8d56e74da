#include "boundary/open_side.hpp"

namespace mdflux {
namespace {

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

bool OpenSide::may_be_stratified(const SideSetting& setting) {
  return setting.problem.coefficients || setting.forcing.pushes_along(setting.axis);
}

const FarField& OpenSide::far_field(const Cell& cell) const {
  return far_fields_[at_.number_of(cell) * at_.forcing.basis().face_nodes()];
}

void OpenSide::fill_from(const Block& from, Index position, Waves entering, const Block& field, const Box& layer,
                         Index width) {
  copy_to_ghosts({from, position, 0, flat_}, field, layer, width);
  if (!columns_) return;
  columns_->apply(field, layer, width, GhostColumns::Flow::passing,
                  [&](const GhostColumn& one) { continue_column(one, entering); });
}

void OpenSide::continue_column(const GhostColumn& one, Waves entering) {
  const Balance& balance = at_.balance;
  FarField& far = far_fields_[one.number];
  Point edge = one.ghosts[0].q;
  if (!has_started_) {
    far = {.state = edge, .is_inlet = is_inlet_};
    balance.survey(
        one.column, [&] { return initial_column(one.foot); }, far);
  }
  if (entering == Waves::from_far_field) edge = balance.with_incoming_waves(one.column, far, edge);
  if (last_cell_.size() > 1) {
    // DG's `edge` is a mean, which differs from the value at the centre as the balanced profile's own does.
    balance.continue_from(one.column, far, edge, last_cell_);
    Point excess{};
    for (std::size_t k = 0; k < last_cell_.size(); ++k)
      excess = excess + columns_->last_cell()[k].second * (last_cell_[k].q - edge);
    edge = edge - excess;
  }
  balance.continue_from(one.column, far, edge, one.ghosts);
}

/// As far in as a scheme's ghosts affect it within a stage: five of WENO's cells, or two of DG's.
std::vector<Station> OpenSide::initial_column(const Place& foot) const {
  const int count = std::max(5, 2 * at_.layout.order);
  const double spacing = at_.along().dx() * (at_.layout.modal ? 2.0 / count : 1.0);
  std::vector<Station> stations;
  for (int k = 0; k < count && (k + 0.5) * spacing < at_.along().interval.length(); ++k) {
    Place place = foot;
    place[at_.axis] -= static_cast<double>(at_.outward()) * (k + 0.5) * spacing;
    stations.push_back({-(k + 0.5) * spacing, initial_(place)});
  }
  return stations;
}

}  // namespace mdflux
