#include "setup/no_slip_wall.hpp"

#include "setup/physics.hpp"

namespace mdflux {
namespace {

class PrimitiveVariables final : public WallVariables {
 public:
  explicit PrimitiveVariables(std::shared_ptr<const Model> model) : model_(std::move(model)) {}

  void from_states(Rows values, Index count) const override { convert(&Model::to_primitive, values, count); }
  void to_states(Rows values, Index count) const override { convert(&Model::to_conserved, values, count); }

 private:
  void convert(Point (Model::*conversion)(const Point&) const, Rows values, Index count) const {
    for (Index i = 0; i < count; ++i) {
      Point point{};
      for (int v = 0; v < model_->description().size(); ++v) point[v] = values[v][i];
      point = (*model_.*conversion)(point);
      for (int v = 0; v < model_->variables(); ++v) values[v][i] = point[v];
    }
  }

  std::shared_ptr<const Model> model_;
};

}  // namespace

std::shared_ptr<const WallVariables> wall_variables_of(const std::shared_ptr<const Model>& model) {
  const std::shared_ptr<const WallVariables> own = physics_of(*model)->wall_variables();
  return own ? own : std::make_shared<PrimitiveVariables>(model);
}

std::vector<int> NoSlipWall::held() const {
  std::vector<int> all = velocities;
  if (temperature) all.push_back(*temperature);
  return all;
}

Point NoSlipWall::beyond(const Point& mirrored, const Place& on_side, double time) const {
  State<Pack, max_variables> packs;
  std::ranges::copy(mirrored, packs.begin());
  const Rows rows{reinterpret_cast<double*>(packs.data()), simd_width};
  const Point on_wall = formula ? values(on_side, time) : Point{};
  variables->from_states(rows, 1);
  for (const int v : held()) packs[v] = in_ghost(v, 2.0 * on_wall[v] - packs[v], packs[v]);
  variables->to_states(rows, 1);
  Point ghost;
  std::ranges::transform(packs, ghost.begin(), [](Pack value) { return value[0]; });
  return ghost;
}

}  // namespace mdflux
