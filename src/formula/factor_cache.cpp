#include "formula/factor_cache.hpp"

#include <bit>
#include <cstring>

namespace mdflux::formula {
namespace {

// A cache that outgrows this starts again. It holds 32 factors on 16,000 columns.
constexpr std::size_t most_bytes = 4 << 20;

}  // namespace

FactorCache::FactorCache(Formula factors, std::size_t count, int axis, const std::array<double, 3>& cell_size)
    : factors_(std::move(factors)), count_(count), axis_(axis), cell_size_(cell_size) {}

FactorCache::Values FactorCache::at(std::span<const double> coordinates) {
  const std::uint64_t key = std::bit_cast<std::uint64_t>(coordinates[0]);
  for (auto found = entries_.find(key); found != entries_.end() && found->first == key; ++found) {
    const Entry& entry = found->second;
    if (entry.length == std::ssize(coordinates) &&
        std::memcmp(entry.rows.data(), coordinates.data(), coordinates.size_bytes()) == 0)
      return entry.values();
  }
  return add(coordinates).values();
}

const FactorCache::Entry& FactorCache::add(std::span<const double> coordinates) {
  if (bytes_ > most_bytes) {
    entries_.clear();
    bytes_ = 0;
  }
  const Index length = std::ssize(coordinates);
  std::vector<double> rows((1 + count_) * length + block);
  std::vector<double> values(count_);
  Arguments arguments{.cell_size = cell_size_};
  for (Index i = 0; i < length; ++i) {
    rows[i] = arguments.place[axis_] = coordinates[i];
    factors_.evaluate(arguments, values);
    for (std::size_t factor = 0; factor < count_; ++factor) rows[(1 + factor) * length + i] = values[factor];
  }
  bytes_ += sizeof(Entry) + sizeof(double) * rows.size();
  return entries_.emplace(std::bit_cast<std::uint64_t>(coordinates[0]), Entry{length, std::move(rows)})->second;
}

}  // namespace mdflux::formula
