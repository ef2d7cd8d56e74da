// HDF5: any dataset with coordinates, and the last frame of our own output.
#include <algorithm>
#include <cmath>
#include <tuple>

#include "io/hdf5.hpp"
#include "support/error.hpp"
#include "support/text.hpp"
#include "table/array_file.hpp"
#include "table/readers.hpp"

namespace mdflux {
namespace {

class Hdf5Arrays : public ArrayFile {
 public:
  explicit Hdf5Arrays(const hdf5::File& file) : file_(file) {}

  [[nodiscard]] std::vector<std::string> arrays() const override { return datasets_; }

  [[nodiscard]] std::vector<Dimension> dimensions(const std::string& array) const override {
    const hdf5::Shape shape = file_.shape(array);
    std::vector<Dimension> all;
    for (unsigned d = 0; d < shape.size(); ++d) {
      const std::string scale = file_.scale_of(array, d);
      all.push_back({shape[d], scale.empty() ? coordinates_beside(array, shape, d) : scale});
    }
    return all;
  }

  [[nodiscard]] std::vector<double> read(const std::string& array) const override {
    return file_.read(array, hdf5::all_of(file_.shape(array)));
  }

  [[nodiscard]] std::vector<double> numbers(const std::string& array, const std::string& attribute) const override {
    std::vector<double> found = file_.numbers_of(array, attribute);
    // HDF5's own fill value is often 0, which is not meant to mark anything.
    if (const double fill = file_.fill_value(array); attribute == "_FillValue" && fill != 0.0)
      found.push_back(fill);
    return found;
  }

  [[nodiscard]] std::string text(const std::string& array, const std::string& attribute) const override {
    return std::ranges::count(datasets_, array) > 0 ? file_.text_of(array, attribute) : "";
  }

 protected:
  const hdf5::File& file_;

 private:
  /// Without dimension scales an array is [z, y, x], with coordinates of those names in its group or at the root.
  [[nodiscard]] std::string coordinates_beside(const std::string& array, const hdf5::Shape& shape,
                                               unsigned d) const {
    const std::vector<std::vector<std::string>> names{{"x", "lon", "time", "t"}, {"y", "lat"}, {"z"}};
    const std::size_t axis = shape.size() - 1 - d;
    if (axis >= names.size()) return "";
    for (const std::string& group : {group_of(array), std::string()}) {
      std::vector<std::string> found;
      for (const std::string& name : names[axis]) {
        const std::string path = group + name;
        if (path != array && std::ranges::count(datasets_, path) > 0 &&
            file_.shape(path) == hdf5::Shape{shape[d]}) {
          found.push_back(path);
        }
      }
      if (!found.empty()) return found.size() == 1 ? found[0] : "";
    }
    return "";
  }

  std::vector<std::string> datasets_ = file_.numeric_datasets();
};

/// Shows an output's last frame as if it were the whole file.
class LastFrame : public Hdf5Arrays {
 public:
  using Hdf5Arrays::Hdf5Arrays;

  [[nodiscard]] std::vector<std::string> arrays() const override {
    std::vector<std::string> all = Hdf5Arrays::arrays();
    std::erase_if(all, [](const std::string& path) { return path.starts_with("modes/"); });
    return all;
  }

  [[nodiscard]] std::vector<Dimension> dimensions(const std::string& array) const override {
    std::vector<Dimension> all = Hdf5Arrays::dimensions(array);
    if (has_frames(array)) all[0].length = std::min<std::size_t>(all[0].length, 1);
    return all;
  }

  [[nodiscard]] std::vector<double> read(const std::string& array) const override {
    const hdf5::Shape shape = file_.shape(array);
    hdf5::Slab slab = hdf5::all_of(shape);
    if (has_frames(array)) std::tie(slab.start[0], slab.count[0]) = std::pair(shape[0] - 1, 1);
    std::vector<double> values = file_.read(array, slab);
    // We never write NaN, and HDF5 reads it in place of a file that has gone.
    if (std::ranges::any_of(values, [](double value) { return std::isnan(value); })) {
      fail_on_file("cannot read ", in_quotes(array), " of ", file_.label(),
                   ": a file is missing from its folder of frames, which must be moved together with it");
    }
    return values;
  }

  [[nodiscard]] bool holds_cells(const std::string& /*array*/) const override { return true; }

  /// A variable's name means its values in the cells, and not its samples or its exact solution.
  [[nodiscard]] std::string path_of(const std::string& name) const {
    std::vector<std::string> found;
    for (const std::string& path : arrays()) {
      const bool in_cells = !path.starts_with("samples/") && !path.starts_with("exact/");
      if (name.empty() ? path.starts_with("fields/") : in_cells && base_name(path) == name) found.push_back(path);
    }
    return found.size() == 1 ? found[0] : name;
  }

 private:
  [[nodiscard]] bool has_frames(const std::string& array) const {
    return !file_.shape(array).empty() && file_.scale_of(array, 0) == "time";
  }
};

/// NetCDF-4 is a kind of HDF5, and marks its files or, in old versions, their dimensions.
bool is_netcdf(const hdf5::File& file) {
  return file.has_attribute("_NCProperties") ||
         std::ranges::any_of(file.numeric_datasets(), [&](const std::string& dataset) {
           return !file.numbers_of(dataset, "_Netcdf4Dimid").empty();
         });
}

}  // namespace

TableData read_hdf5_table(const TableSource& source) {
  {
    const hdf5::File file(source.path, in_quotes(source.path));
    if (file.has_attribute("format_version") && file.has_attribute("conserved")) {
      const LastFrame frame(file);
      return read_array_table(frame, {source.path, frame.path_of(source.column)});
    }
    if (file.has_attribute("options_checksum")) {
      refuse(in_quotes(source.path), " is a checkpoint; a table can be read from the file of -output");
    }
    if (!is_netcdf(file)) return read_array_table(Hdf5Arrays(file), source);
  }
  return read_netcdf_table(source);
}

}  // namespace mdflux
