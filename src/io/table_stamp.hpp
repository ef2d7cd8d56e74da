#pragma once

#include <cstddef>
#include <cstdint>

namespace mdflux {

/// What a checkpoint knows of a table.
struct TableStamp {
  std::uint64_t checksum = 0;
  std::size_t size = 0;  ///< The number of its values. It is 0 in a checkpoint of release 2.
};

}  // namespace mdflux
