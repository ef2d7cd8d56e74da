#include "mdflux/physics/water/water_over_bed.hpp"

namespace mdflux {

template <int D>
auto WaterOverBed<D>::rough_mean(std::span<const std::pair<double, Q<double>>> samples) const
    -> std::optional<Q<double>> {
  if (std::ranges::all_of(samples, [](const auto& sample) { return sample.second[0] > 0.0; })) return std::nullopt;
  // Heights are taken from one sample's bed, which keeps their digits far above the datum.
  const double datum = samples[0].second[bed];
  Q<double> mean{};
  double wet = 0.0;
  double level = 0.0;
  for (auto [weight, q] : samples) {
    q[bed] -= datum;
    mean = mean + weight * q;
    if (q[0] > 0.0) wet += weight;
    if (q[0] > 0.0) level += weight * (q[0] + q[bed]);
  }
  level = wet > 0.0 ? level / wet : 0.0;

  // Dry ground below that level lies behind a dam, and stays dry.
  double flooded = 0.0;
  for (const auto& [weight, q] : samples) {
    if (q[0] > 0.0 || (wet > 0.0 && q[bed] - datum >= level - 1e-12 * abs(datum))) flooded += weight;
  }
  const double depth = flooded * std::max(level - mean[bed], 0.0);
  const double mean_bed = datum + mean[bed];
  if (mean[0] > 0.0) mean = (depth / mean[0]) * mean;
  mean[bed] = mean_bed;
  return mean;
}

template auto WaterOverBed<1>::rough_mean(std::span<const std::pair<double, Q<double>>>) const
    -> std::optional<Q<double>>;
template auto WaterOverBed<2>::rough_mean(std::span<const std::pair<double, Q<double>>>) const
    -> std::optional<Q<double>>;

}  // namespace mdflux
