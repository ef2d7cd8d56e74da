// The little of HDF5 that our files need. Every failure throws an Error that names the file.
#pragma once

#include <hdf5.h>

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace mdflux::hdf5 {

using Shape = std::vector<hsize_t>;

/// A box within a dataset.
struct Slab {
  Shape start;
  Shape count;
};

class File {
 public:
  enum class Access {
    create,  ///< These three are for one rank on its own.
    change,
    read,
    write_together  ///< Every rank opens and closes the file, and writes raw data only.
  };

  /// Messages speak of the file as `label`.
  File(const std::string& path, Access access, std::string label);
  File(const File&) = delete;
  File& operator=(const File&) = delete;
  ~File();

  /// Closing can fail, as on a full disk, so a writer calls this.
  void close();

  void set_attribute(const std::string& name, const std::string& text);
  void set_attribute(const std::string& name, std::int64_t number);
  [[nodiscard]] bool has_attribute(const std::string& name) const;
  [[nodiscard]] std::string text_attribute(const std::string& name) const;
  [[nodiscard]] std::int64_t integer_attribute(const std::string& name) const;

  /// With `chunk`, the first dimension can grow.
  void create(const std::string& dataset, const Shape& shape, const Shape& chunk = {}, bool integers = false);
  void set_length(const std::string& dataset, hsize_t length);
  void make_scale(const std::string& dataset);
  void attach_scale(const std::string& dataset, unsigned dimension, const std::string& scale);

  [[nodiscard]] bool has(const std::string& dataset) const;
  [[nodiscard]] Shape shape(const std::string& dataset) const;
  void write(const std::string& dataset, const Slab& slab, std::span<const double> values);
  [[nodiscard]] std::vector<double> read(const std::string& dataset, const Slab& slab) const;

 private:
  class Id;

  template <class Result>
  Result checked(Result result) const;
  [[nodiscard]] Id open(const std::string& dataset) const;
  [[nodiscard]] Id select(hid_t dataset, const Slab& slab) const;
  void set_attribute(const std::string& name, hid_t type, const void* value);

  std::string label_;
  bool writing_;
  hid_t file_ = H5I_INVALID_HID;
};

}  // namespace mdflux::hdf5
