// Columns of text: a record in one coordinate, or the points of a grid in any order.
#include <algorithm>
#include <array>
#include <cmath>

#include "support/deferred_error.hpp"
#include "support/text.hpp"
#include "table/column_layout.hpp"
#include "table/readers.hpp"

namespace mdflux {
namespace {

/// The sorted values of a coordinate. Those that differ only as 0.3 and 3 × 0.1 do count as one, the lowest.
std::vector<double> distinct(std::vector<double> values) {
  std::ranges::sort(values);
  const auto same = [](double a, double b) { return std::abs(b - a) <= 1e-15 * std::abs(a); };
  values.erase(std::unique(values.begin(), values.end(), same), values.end());
  values.shrink_to_fit();
  return values;
}

class ColumnReader {
 public:
  ColumnReader(std::string_view text, const TableSource& source)
      : text_(text), source_(source), layout_(find_layout(text, source)) {
    value_column_ = source.column.empty() ? layout_.columns.size() - 1 : layout_.find(source.column, source.path);
    if (value_column_ == 0) {
      refuse(file(), ": ", in_quotes(layout_.name(0)),
             " is the first column, which holds the coordinate; choose from ", layout_.names_from(1));
    }
  }

  TableData read() {
    read_rows();
    find_axes();
    if (source_.column.empty() && value_column_ > data_.axes.size()) {
      refuse(file(), " has several columns of values, so name one, as in FILE:COLUMN; they are ",
             layout_.names_from(data_.axes.size()));
    }
    value_error_.rethrow();
    numbers_.check_decimal_marks();
    place_values();
    find_left_out_lines(data_);
    data_.doubts.insert(data_.doubts.end(), layout_.doubts.begin(), layout_.doubts.end());
    if (has_y_before_x()) data_.doubts.push_back(doubt_of_order(data_));
    return std::move(data_);
  }

 private:
  [[nodiscard]] std::string file() const { return in_quotes(source_.path); }

  [[nodiscard]] bool has_y_before_x() const {
    const auto place_of = [&](Direction direction) {
      return std::ranges::find(data_.axes, direction,
                               [](const TableAxis& axis) { return direction_named(axis.name); });
    };
    return place_of(Direction::y) < place_of(Direction::x) && place_of(Direction::x) != data_.axes.end();
  }

  void check_width(const Fields& fields, std::size_t line) const {
    auto column = layout_.columns.begin();
    bool fits = fields.size() > layout_.columns.back().field;
    for (std::size_t k = layout_.label_fields; k < fields.size(); ++k) {
      if (column != layout_.columns.end() && column->field == k) {
        ++column;
      } else {
        fits = fits && fields[k].empty();
      }
    }
    if (fits) return;
    refuse(at_line(source_.path, line), "this row does not have the ", layout_.columns.size(), " columns of line ",
           layout_.sample_line, "; write NaN for a missing value, and start a remark with #");
  }

  /// It is not yet known how many columns are coordinates, so it keeps all that may be, with NaN for any word.
  void read_rows() {
    coordinates_.resize(std::min(value_column_, max_table_arguments));
    Fields fields;
    for (Lines line(text_); line.next();) {
      if (line.number() < layout_.first_line || line.is_comment()) continue;
      split(line.text(), layout_.separator, fields);
      check_width(fields, line.number());
      coordinates_[0].push_back(numbers_(fields[layout_.columns[0].field], line.number()));
      for (std::size_t c = 1; c < coordinates_.size(); ++c) {
        coordinates_[c].push_back(
            number_or_nan(fields[layout_.columns[c].field], line.number(), coordinate_errors_[c]));
      }
      values_.push_back(number_or_nan(fields[layout_.columns[value_column_].field], line.number(), value_error_));
      lines_.push_back(line.number());
      check_table_size(source_.path, static_cast<double>(lines_.size()));
    }
  }

  /// Keeps a column's first error for later, and then reads no more of that column.
  double number_or_nan(std::string_view field, std::size_t line, DeferredError& error) {
    double number = missing_value;
    error.attempt([&] { number = numbers_(field, line); });
    return number;
  }

  /// A further column is a coordinate as long as the rows outnumber, by half, the points of the grid so far.
  void find_axes() {
    for (std::size_t c = 0; c < coordinates_.size() && (c == 0 || 1.5 * points_ <= rows()); ++c) {
      coordinate_errors_[c].rethrow();
      const auto gap = std::ranges::find_if(coordinates_[c], [](double value) { return std::isnan(value); });
      if (gap != coordinates_[c].end()) {
        refuse(at_line(source_.path, lines_[gap - coordinates_[c].begin()]), "the coordinate ", layout_.name(c),
               " is missing");
      }
      data_.axes.push_back({layout_.name(c), distinct(coordinates_[c])});
      points_ *= static_cast<double>(data_.axes.back().points.size());
    }
  }

  [[nodiscard]] double rows() const { return static_cast<double>(lines_.size()); }

  [[nodiscard]] std::size_t index_of(std::size_t row) const {
    std::size_t index = 0;
    for (std::size_t d = data_.axes.size(); d-- > 0;) {
      const std::vector<double>& points = data_.axes[d].points;
      index = index * points.size() + (std::ranges::upper_bound(points, coordinates_[d][row]) - points.begin() - 1);
    }
    return index;
  }

  /// A grid may lack rows, as where the data cover only part of a region. Those points count as missing.
  void place_values() {
    if (points_ > 4.0 * rows()) {
      refuse(file(), ": its ", lines_.size(), " rows do not form a grid, since they have ",
             data_.axes[0].points.size(), " values of ", layout_.name(0), " and ", data_.axes[1].points.size(),
             " of ", layout_.name(1), "; interpolate scattered points onto a grid first");
    }
    check_table_size(source_.path, points_);
    data_.values.assign(static_cast<std::size_t>(points_), missing_value);
    std::vector<bool> is_taken(data_.values.size());
    for (std::size_t row = 0; row < lines_.size(); ++row) {
      const std::size_t index = index_of(row);
      if (is_taken[index]) refuse_repeat(row);
      is_taken[index] = true;
      data_.values[index] = values_[row];
    }
    for (const TableAxis& axis : data_.axes) {
      if (axis.points.size() > 1) continue;
      refuse(at_line(source_.path, lines_[0]), axis.name, " is ", exact_text(axis.points[0]),
             " in every row, and a table needs at least two values of each coordinate");
    }
  }

  [[noreturn]] void refuse_repeat(std::size_t row) const {
    std::size_t earlier = 0;
    while (index_of(earlier) != index_of(row)) ++earlier;
    std::vector<std::string> place;
    for (std::size_t d = 0; d < data_.axes.size(); ++d) {
      place.push_back(concat(layout_.name(d), " = ", exact_text(coordinates_[d][row])));
    }
    refuse(at_line(source_.path, lines_[row]), "the coordinate ", joined(place), " is repeated from line ",
           lines_[earlier]);
  }

  std::string_view text_;
  const TableSource& source_;
  ColumnLayout layout_;
  NumberReader numbers_{source_.path, layout_.separator};
  std::size_t value_column_ = 0;

  std::vector<std::vector<double>> coordinates_;
  std::vector<double> values_;
  std::vector<std::size_t> lines_;
  std::array<DeferredError, max_table_arguments> coordinate_errors_;
  DeferredError value_error_;

  TableData data_;
  double points_ = 1.0;
};

}  // namespace

TableData read_columns(std::string_view text, const TableSource& source) {
  return ColumnReader(text, source).read();
}

}  // namespace mdflux
