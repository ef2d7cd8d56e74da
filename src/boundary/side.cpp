#include "boundary/side.hpp"

namespace mdflux {
namespace {

constexpr Index rows_ahead = 16;

/// Only for an axis that this rank has to itself. Otherwise the ghosts come from other ranks.
class PeriodicSide final : public Side {
 public:
  using Side::Side;

  void fill(const Block& field, const Box& layer, Index width) override {
    copy_to_ghosts(
        {field, context_.edge() - context_.outward() * context_.along().owned, context_.outward(), ones_}, field,
        layer, width);
  }

 private:
  std::vector<double> ones_ = std::vector<double>(context_.layout.rows(), 1.0);
};

}  // namespace

std::unique_ptr<Side> periodic_side(const SideContext& context) { return std::make_unique<PeriodicSide>(context); }

void Side::copy_to_ghosts(const Copy& copy, const Block& field, const Box& layer, Index width) const {
  const int axis = context_.axis;
  const Index outward = context_.outward();
  const Index step = copy.step;
  const Index along = Cell{1, field.y_stride, field.z_stride}[axis];
  const Index count = layer.size()[0];
  layer.for_each_line([&](Cell line) {
    line[0] = layer.begin[0];
    const Rows edges = field.at(moved(line, axis, context_.edge()));
    const Rows sources = copy.from.at(moved(line, axis, copy.first));
    for (int row = 0; row < context_.layout.rows(); ++row) {
      double* to = edges[row];
      const double* values = sources[row];
      const double factor = copy.factors[row];
      const auto copy_one = [&](Index d, Index i) {
        to[d * outward * along + i] = factor == 0.0 ? 0.0 : factor * values[d * step * along + i];
      };
      if (axis == 0) {
        // Each row's ends lie in other cache lines, far apart.
        __builtin_prefetch(to + rows_ahead * edges.stride + outward * width, 1);
        __builtin_prefetch(values + rows_ahead * sources.stride + step);
        for (Index d = 1; d <= width; ++d) copy_one(d, 0);
      }
      for (Index d = 1; axis > 0 && d <= width; ++d) {
        for (Index i = 0; i < count; ++i) copy_one(d, i);
      }
    }
  });
}

std::vector<double> Side::row_factors(const std::function<double(int, int)>& factor) const {
  const Layout& layout = context_.layout;
  std::vector<double> factors(layout.rows());
  for (int row = 0; row < layout.rows(); ++row)
    factors[row] = factor(row % layout.variables, layout.degree(row / layout.variables, context_.axis));
  return factors;
}

}  // namespace mdflux
