// A serial wrapper for the parts of HDF5 that we use. Every failure throws an Error that names the file.
#pragma once

#include <hdf5.h>

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "io/draft.hpp"
#include "io/subarray.hpp"

namespace mdflux::hdf5 {

using Shape = std::vector<hsize_t>;

/// A box within a dataset.
struct Slab {
  Shape start;
  Shape count;
};

inline Slab all_of(const Shape& shape) { return {Shape(shape.size()), shape}; }

/// The shape of the whole array, and this rank's part of it. The axes are in the order z, y, x.
Shape shape_of(const Subarray& box);
Slab slab_of(const Subarray& box);

/// These add a leading dimension: of this length to a shape, and at this index to a slab.
Shape stacked(Index length, Shape shape);
Slab layer(Index index, const Slab& slab);

/// A part of a virtual dataset: the whole dataset of the same name in another file.
struct Source {
  std::string file;  ///< Relative to the folder of the file that refers to it.
  Shape shape;
  Slab place;
};

/// Call it before MPI_Init. Otherwise HDF5 shuts down in MPI_Finalize, and crashes there if a write has failed.
void start();

class File {
 public:
  /// Opens a file to read. Messages speak of it as `label`.
  File(const std::string& path, const std::string& label) : File(path, label, false) {}
  File(const File&) = delete;
  File& operator=(const File&) = delete;
  ~File();

  [[nodiscard]] const std::string& label() const { return label_; }

  /// Writes a draft, with what `fill` puts in it.
  static void write_draft(const Draft& draft, const std::function<void(File&)>& fill);

  void set_attribute(const std::string& name, const std::string& text);
  void set_attribute(const std::string& name, std::int64_t number);
  void set_real_attribute(const std::string& name, double number);
  [[nodiscard]] bool has_attribute(const std::string& name) const;
  [[nodiscard]] std::string text_attribute(const std::string& name) const;
  [[nodiscard]] std::int64_t integer_attribute(const std::string& name) const;
  [[nodiscard]] double real_attribute(const std::string& name) const;

  /// Creates a contiguous dataset, whose values can be written straight to the file at its `offset`.
  void create(const std::string& dataset, const Shape& shape, bool integers = false);
  /// Creates a dataset of one dimension, and stores the values in it.
  void write(const std::string& dataset, std::span<const double> values, bool integers = false);
  /// Creates a virtual dataset. Where a source is missing, HDF5 reads NaN.
  void create_virtual(const std::string& dataset, const Shape& shape, const std::vector<Source>& sources);
  void make_scale(const std::string& dataset);
  void attach_scale(const std::string& dataset, unsigned dimension, const std::string& scale);

  [[nodiscard]] bool has(const std::string& dataset) const;
  [[nodiscard]] Shape shape(const std::string& dataset) const;
  /// Where a dataset's values start in the file, in bytes.
  [[nodiscard]] std::int64_t offset(const std::string& dataset) const;
  [[nodiscard]] std::vector<double> read(const std::string& dataset, const Slab& slab) const;

  /// For files that others wrote. Paths have no leading slash, and what is absent is empty.
  [[nodiscard]] std::vector<std::string> numeric_datasets() const;
  [[nodiscard]] std::string scale_of(const std::string& dataset, unsigned dimension) const;
  [[nodiscard]] std::vector<double> numbers_of(const std::string& dataset, const std::string& attribute) const;
  [[nodiscard]] std::string text_of(const std::string& dataset, const std::string& attribute) const;
  /// What HDF5 reads where nothing was written.
  [[nodiscard]] double fill_value(const std::string& dataset) const;

 private:
  class Id;

  File(const std::string& path, std::string label, bool writing);

  template <class Result>
  Result checked(Result result) const;
  [[nodiscard]] Id open(const std::string& dataset) const;
  [[nodiscard]] Id space_of(const Shape& shape) const;
  [[nodiscard]] Id select(Id space, const Slab& slab) const;
  void add_dataset(const std::string& dataset, hid_t type, hid_t space, hid_t layout);
  void set_attribute(const std::string& name, hid_t type, const void* value);
  template <class Number>
  Number read_attribute(const std::string& name, hid_t type) const;

  std::string label_;
  bool writing_;
  hid_t file_ = H5I_INVALID_HID;
};

}  // namespace mdflux::hdf5
