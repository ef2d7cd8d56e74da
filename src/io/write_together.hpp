#pragma once

#include <functional>

#include "io/draft.hpp"
#include "io/hdf5.hpp"
#include "support/world.hpp"

namespace mdflux {

/// Every rank writes its part of a draft whose datasets rank 0 has laid out. If any fails, all throw.
inline void write_together(const Draft& draft, const std::function<void(hdf5::File&)>& write) {
  world::together([&] {
    hdf5::File file(draft.path(), hdf5::File::Access::write_together, draft.label());
    write(file);
    file.close();
  });
}

}  // namespace mdflux
