#include "table/raster/raster.hpp"

#include <set>

#include "support/text.hpp"
#include "support/world.hpp"

namespace mdflux {
namespace {

/// The few least and greatest of some values, which are enough to tell a fill value from the rest.
class Outermost {
 public:
  void add(double value) {
    if (values_.size() == 2 * each && low_ <= value && value <= high_) return;
    values_.insert(value);
    if (values_.size() > 2 * each) values_.erase(std::next(values_.begin(), each));
    if (values_.size() == 2 * each)
      std::tie(low_, high_) = std::pair(*std::next(values_.begin(), each - 1), *std::next(values_.begin(), each));
  }

  [[nodiscard]] std::vector<double> values() const { return {values_.begin(), values_.end()}; }

 private:
  static constexpr std::size_t each = 8;
  std::set<double> values_;
  double low_ = 0.0, high_ = 0.0;
};

/// Gives the header the outermost values, followed by NaN if any is missing, and returns the checksum.
std::uint64_t survey(RasterFile& file, const std::string& path) {
  const std::uint64_t of_axes = file.header.checksum();
  const std::size_t first_place = 6 + file.columns() + file.rows();
  Checksum sum;
  Outermost outermost;
  bool has_gap = false;
  std::vector<double> block(file.block_columns * file.block_rows);
  for (std::size_t top = 0; top < file.rows(); top += file.block_rows) {
    for (std::size_t left = 0; left < file.columns(); left += file.block_columns) {
      file.read(left, top, block);
      for (std::size_t k = 0; k < block.size(); ++k) {
        const std::size_t column = left + k % file.block_columns;
        const std::size_t row = top + k / file.block_columns;
        if (column >= file.columns() || row >= file.rows()) continue;
        if (std::isinf(block[k]))
          refuse(in_quotes(path), " has an infinite value in row ", row + 1, ", column ", column + 1);
        sum.add(first_place + (file.rows() - 1 - row) * file.columns() + column, block[k]);
        std::isnan(block[k]) ? void(has_gap = true) : outermost.add(block[k]);
      }
    }
  }
  file.header.values = outermost.values();
  if (has_gap) file.header.values.push_back(missing_value);
  return of_axes + sum.value();
}

}  // namespace

double Raster::value(std::size_t index) {
  const std::size_t column = index % file_->columns();
  const std::size_t row = file_->rows() - 1 - index / file_->columns();
  const std::size_t across = column % file_->block_columns;
  const std::size_t down = row % file_->block_rows;
  const std::size_t number = (row - down) * file_->columns() + column - across;
  auto found = blocks_.find(number);
  if (found == blocks_.end()) {
    std::vector<double> block(file_->block_columns * file_->block_rows);
    file_->read(column - across, row - down, block);
    // Interpolation between two rows of blocks needs both at once.
    const std::size_t two_rows = 2 * (file_->columns() / file_->block_columns + 1);
    if (blocks_.size() > std::max(most_kept_values / block.size(), two_rows)) {
      blocks_.erase(oldest_first_.front());
      oldest_first_.pop_front();
    }
    oldest_first_.push_back(number);
    found = blocks_.emplace(number, std::move(block)).first;
  }
  return found->second[down * file_->block_columns + across];
}

TableData table_in_file(const TableSource& source, std::unique_ptr<RasterFile> (*open)(const TableSource&)) {
  std::unique_ptr<RasterFile> file;
  world::together([&] { file = open(source); });
  file->prepare();
  std::uint64_t checksum = 0;
  world::on_root([&] { checksum = survey(*file, source.path); });
  world::broadcast(file->header.values);
  TableData data = file->header;
  data.raster = std::make_shared<Raster>(std::move(file));
  data.raster->checksum = world::sum(checksum);
  return data;
}

}  // namespace mdflux
