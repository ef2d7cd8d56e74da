#include "mdflux/stage/rows.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <new>

namespace mdflux {
namespace {

constexpr std::size_t terms_at_once = 4;

template <std::size_t Count>
void sum_of(const WeightedRows* terms, int rows, Span span, Rows sum) {
  std::array<Pack, Count> weights;
  for (std::size_t t = 0; t < Count; ++t) weights[t] = terms[t].weight;
  for (int row = 0; row < rows; ++row) {
    std::array<const double*, Count> from{};
    for (std::size_t t = 0; t < Count; ++t) from[t] = terms[t].rows[row];
    store_span(sum[row], span, [&](Index i) {
      Pack total = 0.0;
      for (std::size_t t = 0; t < Count; ++t) total += weights[t] * Pack::load(from[t] + i);
      return total;
    });
  }
}

}  // namespace

void weighted_sum(const std::vector<WeightedRows>& terms, int rows, Span span, Rows sum) {
  constexpr std::array by_count{sum_of<0>, sum_of<1>, sum_of<2>, sum_of<3>, sum_of<terms_at_once>};
  by_count[std::min(terms.size(), terms_at_once)](terms.data(), rows, span, sum);
  for (std::size_t t = terms_at_once; t < terms.size(); ++t) {
    const std::array<WeightedRows, 2> more{{{1.0, sum}, terms[t]}};
    sum_of<2>(more.data(), rows, span, sum);
  }
}

void copy(Rows from, int rows, Span span, Rows to) {
  for (int row = 0; row < rows; ++row) {
    store_span(to[row], span, [source = from[row]](Index i) { return Pack::load(source + i); });
  }
}

AlignedArray::AlignedArray(Index count) {
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  const std::size_t bytes = count * sizeof(double);
  void* memory = nullptr;
  if (posix_memalign(&memory, bytes >= huge_page ? huge_page : cache_line * sizeof(double), bytes) != 0)
    throw std::bad_alloc();
  values_.reset(static_cast<double*>(memory));
#ifdef MADV_HUGEPAGE
  if (bytes >= huge_page) madvise(memory, bytes, MADV_HUGEPAGE);  // It is only advice, so failure does not matter.
#endif
  std::fill_n(values_.get(), count, 0.0);
}

}  // namespace mdflux
