// Where the rows of a text table start, how they are cut, and what its columns are called.
#pragma once

#include "table/fields.hpp"
#include "table/table_data.hpp"

namespace mdflux {

struct ColumnLayout {
  struct Column {
    std::size_t field = 0;             ///< Its place in a row.
    std::vector<std::string> names{};  ///< From each line that could be the header, the lowest line first.
  };

  char separator = ' ';
  std::size_t first_line = 0;     ///< The line on which the rows start.
  std::size_t sample_line = 0;    ///< The row from which the layout was inferred.
  std::size_t label_fields = 0;   ///< How many leading fields only number the row.
  std::vector<Column> columns{};  ///< Without row labels, and without empty ones that have no name.
  std::vector<std::string> doubts{};

  /// The header's name, or one such as "column 2".
  [[nodiscard]] std::string name(std::size_t column) const;

  /// The names from this column on, for a message.
  [[nodiscard]] std::string names_from(std::size_t column) const;

  /// The column that has this name, with or without its unit, or this number counting from 1.
  [[nodiscard]] std::size_t find(const std::string& wanted, const std::string& path) const;
};

ColumnLayout find_layout(std::string_view text, const TableSource& source);

}  // namespace mdflux
