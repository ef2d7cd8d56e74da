// An ESRI grid that stays in its file. Text has no index, so rank 0 first finds where each block of rows starts.
#include <algorithm>
#include <cstring>
#include <fstream>

#include "support/text.hpp"
#include "support/world.hpp"
#include "table/fields.hpp"
#include "table/raster/raster.hpp"
#include "table/readers.hpp"

namespace mdflux {
namespace {

class EsriRows final : public RasterFile {
 public:
  explicit EsriRows(const std::string& path) : path_(path), file_(path, std::ios::binary) {
    if (!file_) fail_on_file("cannot read ", in_quotes(path), ": ", std::strerror(errno));
    std::string head(8192, ' ');
    file_.read(head.data(), std::ssize(head));
    std::ranges::replace(head, '\r', ' ');
    EsriHeader found = read_esri_header(head, path);
    header.axes = std::move(found.axes);
    header.system = coordinate_system_beside(path);
    no_data_ = found.no_data;
    starts_ = {static_cast<double>(found.length)};
    block_columns = columns();
    block_rows = std::max<std::size_t>(100'000 / columns(), 1);
  }

  void prepare() override {
    world::on_root([&] {
      go_to(starts_[0]);
      std::size_t count = 0;
      while (!next_field().empty()) {
        if (++count % (block_columns * block_rows) == 0) starts_.push_back(static_cast<double>(file_.tellg()));
      }
      if (count != columns() * rows())
        refuse(in_quotes(path_), " has ", count, " values, but ncols and nrows promise ", columns(), " x ", rows());
    });
    world::broadcast(starts_);
  }

  void read(std::size_t /*column*/, std::size_t row, std::span<double> values) override {
    go_to(starts_[row / block_rows]);
    for (std::size_t k = 0; k < std::min(values.size(), (rows() - row) * columns()); ++k) {
      const std::string_view field = next_field();
      if (field.empty()) fail_on_file("cannot read ", in_quotes(path_), ": it is being changed");
      const std::optional<double> number = as_number(field);
      if (!number && !is_missing_token(field))
        refuse(in_quotes(path_), ", row ", row + k / columns() + 1, ": ", in_quotes(field),
               " is not a finite number");
      values[k] = !number || matches_fill_value(*number, no_data_) ? missing_value : *number;
    }
  }

 private:
  void go_to(double byte) {
    file_.clear();
    file_.seekg(static_cast<std::streamoff>(byte));
  }

  /// Empty at the end of the file.
  std::string_view next_field() {
    std::streambuf& text = *file_.rdbuf();
    int c = text.sbumpc();
    while (c != EOF && c <= ' ') c = text.sbumpc();
    for (field_.clear(); c > ' '; c = text.sbumpc()) field_ += static_cast<char>(c);
    return field_;
  }

  std::string path_;
  std::ifstream file_;
  double no_data_;
  std::vector<double> starts_;
  std::string field_;
};

}  // namespace

std::unique_ptr<RasterFile> open_esri_grid(const TableSource& source) {
  return std::make_unique<EsriRows>(source.path);
}

}  // namespace mdflux
