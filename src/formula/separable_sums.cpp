#include "formula/separable_sums.hpp"

namespace mdflux::formula {
namespace {

/// Gives nodes numbers, in the order in which they first come.
struct Numbering {
  std::vector<int> nodes;
  std::map<int, int> numbers;

  int of(int node) {
    const auto [place, is_new] = numbers.try_emplace(node, static_cast<int>(nodes.size()));
    if (is_new) nodes.push_back(node);
    return place->second;
  }
};

}  // namespace

SeparableSums::SeparableSums(const Formula& whole, Graph graph, const std::vector<SeparablePart>& parts,
                             const std::array<double, 3>& cell_size) {
  std::array<Numbering, 3> factors;
  std::vector<int> in_time;
  for (const SeparablePart& part : parts) {
    is_steady_.push_back(graph.nodes()[part.node].is_steady);
    std::vector<Product> sum = part.sum;
    std::ranges::stable_sort(sum, {}, &Product::factors);
    for (std::size_t k = 0; k < sum.size(); ++k) {
      // A product adds a term on the first axis where it differs from the one before, and a sum on each later one.
      int differs = 0;
      while (k > 0 && differs < 3 && sum[k].factors[differs] == sum[k - 1].factors[differs]) ++differs;
      for (int axis = differs; axis < 3; ++axis) {
        Level& level = levels_[axis];
        if (k == 0 || axis > differs) level.ends.emplace_back();
        level.factors.push_back(factors[axis].of(sum[k].factors[axis]));
        level.ends.back() = static_cast<int>(level.factors.size());
      }
      const int term = graph.call("*", std::array{graph.constant(sum[k].weight), sum[k].factors[time_coordinate]});
      if (differs < 3) in_time.push_back(term);
      if (differs == 3) in_time.back() = graph.call("+", std::array{in_time.back(), term});
    }
  }
  for (int axis = 0; axis < 3; ++axis) {
    const std::vector<int>& nodes = factors[axis].nodes;
    caches_.emplace_back(whole.with_graph(graph.nodes(), nodes), nodes.size(), axis, cell_size);
  }
  in_time_ = whole.with_graph(graph.nodes(), in_time);
}

void SeparableSums::evaluate(const Line& line, std::span<std::array<const double*, 4>> rows) {
  if (line.count + FactorCache::block > stride_) {
    stride_ = odd_lines(line.count + FactorCache::block);
    results_.resize(4 * rows.size() * stride_);
  }
  Plane& plane = planes_[line.terms - 1];
  if (plane.time != line.time || plane.time_rate != line.time_rate) find_functions_of_time(line, plane);
  const auto at = [&](int axis, Index i) {
    return line.place[axis] != nullptr ? line.place[axis][i] : line.uniform_place[axis];
  };
  const bool is_straight = line.place[1] == nullptr && line.place[2] == nullptr;
  for (Index begin = 0, end = 0; begin < line.count; begin = end) {
    const double y = at(1, begin);
    const double z = at(2, begin);
    for (end = is_straight ? line.count : begin + 1; end < line.count && at(1, end) == y && at(2, end) == z;) ++end;
    if (std::exchange(plane.z, z) != z) add_up(2, z, plane.in_time, plane.over_z);
    add_up(1, y, plane.over_z, over_y_);
    add_up_along_x({line.place[0] + begin, line.place[0] + end}, line.terms, &results_[begin]);
  }
  for (std::size_t part = 0; part < rows.size(); ++part) {
    for (int k = 0; k < line.terms; ++k)
      rows[part][k] = k > 0 && is_steady_[part] ? nullptr : &results_[(4 * part + k) * stride_];
  }
}

void SeparableSums::find_functions_of_time(const Line& line, Plane& plane) {
  const std::size_t count = levels_[2].factors.size();
  std::vector<std::array<std::array<double, simd_width + 1>, 4>> values(count);
  std::vector<std::array<double*, 4>> rows(count);
  for (std::size_t n = 0; n < count; ++n) {
    for (int k = 0; k < 4; ++k) rows[n][k] = values[n][k].data();
  }
  in_time_->evaluate({.count = 1,
                      .terms = line.terms,
                      .cell_size = line.cell_size,
                      .time = line.time,
                      .time_rate = line.time_rate},
                     rows);
  plane.in_time.resize(count);
  for (std::size_t n = 0; n < count; ++n) {
    for (int k = 0; k < 4; ++k) plane.in_time[n][k] = values[n][k][0];
  }
  std::tie(plane.time, plane.time_rate, plane.z) = std::tuple(line.time, line.time_rate, std::nan(""));
}

void SeparableSums::add_up(int axis, double coordinate, const std::vector<Coefficients>& inner,
                           std::vector<Coefficients>& sums) {
  const Level& level = levels_[axis];
  const double* values = caches_[axis].at({&coordinate, 1}).data;
  sums.resize(level.ends.size());
  for (int n = 0, term = 0; n < std::ssize(sums); ++n) {
    Coefficients sum{-0.0, -0.0, -0.0, -0.0};
    for (; term < level.ends[n]; ++term) {
      for (int k = 0; k < 4; ++k) sum[k] += values[level.factors[term]] * inner[term][k];
    }
    sums[n] = sum;
  }
}

void SeparableSums::add_up_along_x(std::span<const double> x, int terms, double* rows) {
  const Level& level = levels_[0];
  const auto [values, stride] = caches_[0].at(x);
  for (int part = 0, first = 0; part < std::ssize(level.ends); first = level.ends[part++]) {
    for (int k = 0; k < (is_steady_[part] ? 1 : terms); ++k) {
      double* row = rows + (4 * part + k) * stride_;
      for (Index i = 0; i < std::ssize(x); i += FactorCache::block) {
        std::array<Pack, FactorCache::block / simd_width> sums;
        sums.fill(-0.0);  // Adding to this changes no number, not even a zero.
        for (int term = first; term < level.ends[part]; ++term) {
          const double* factor = values + level.factors[term] * stride + i;
          // The compiler might fuse the products in only some of the packs.
          for (Index p = 0; p < std::ssize(sums); ++p)
            sums[p] += no_fma(Pack::load(factor + p * simd_width) * over_y_[term][k]);
        }
        for (Index p = 0; p < std::ssize(sums); ++p) sums[p].store(row + i + p * simd_width);
      }
    }
  }
}

}  // namespace mdflux::formula
