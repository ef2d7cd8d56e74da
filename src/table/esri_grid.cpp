// ESRI's ASCII grids: a header of keywords, and then the cells' values, row by row from the top.
// GeoClaw's files of topotype 2 and 3 are the same, but may have each number before its keyword.
#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "support/error.hpp"
#include "support/text.hpp"
#include "table/fields.hpp"
#include "table/readers.hpp"

namespace mdflux {
namespace {

constexpr std::array<std::string_view, 12> keywords{"ncols",    "nrows",     "xllcorner", "xllcenter",
                                                    "xlower",   "yllcorner", "yllcenter", "ylower",
                                                    "cellsize", "dx",        "dy",        "nodata_value"};

/// GeoClaw goes by the order of the lines, so its files have several spellings.
const std::map<std::string, std::string> other_spellings{{"mx", "ncols"},
                                                         {"my", "nrows"},
                                                         {"xll", "xlower"},
                                                         {"yll", "ylower"},
                                                         {"nodata", "nodata_value"},
                                                         {"nodataval", "nodata_value"},
                                                         {"no_data_value", "nodata_value"}};

/// The keyword that a line starts with, or that follows its first one or two numbers, in lower case; or nothing.
std::string keyword_of(std::string_view line) {
  constexpr std::string_view separators = " \t,;\"";
  const auto next_word = [&] {
    line.remove_prefix(std::min(line.find_first_not_of(separators), line.size()));
    const std::string_view word = line.substr(0, line.find_first_of(separators));
    line.remove_prefix(word.size());
    return lower_case(word);
  };
  std::string word = next_word();
  int numbers = 0;
  for (; numbers < 2 && (as_number(word) || word == "nan"); ++numbers) word = next_word();
  if (numbers > 0 && word == "=") word = next_word();
  if (other_spellings.contains(word) && (numbers > 0 || as_number(next_word()))) return other_spellings.at(word);
  return std::ranges::count(keywords, word) > 0 ? word : "";
}

/// The line of `ncols`, which a title may stand above.
std::optional<Lines> line_of_ncols(std::string_view text) {
  Lines line(text);
  for (int count = 0; count < 50 && line.next(); ++count) {
    if (keyword_of(line.text()) == "ncols") return line;
  }
  return std::nullopt;
}

/// A spreadsheet puts its own separator after a keyword.
char separator_of(const Lines& ncols) {
  const std::size_t found = ncols.text().find_first_of(",;");
  return found == std::string_view::npos ? ' ' : ncols.text()[found];
}

class EsriReader {
 public:
  EsriReader(std::string_view text, const std::string& path)
      : path_(path), separator_(separator_of(line_of_ncols(text).value_or(Lines("")))), line_(text) {}

  TableData read() {
    read_header();
    const double columns = count("ncols");
    const double rows = count("nrows");
    check_table_size(path_, columns * rows);
    TableData data{{axis("x", columns), axis("y", rows)}, {}};
    data.values = read_values(data.axes[0].points.size(), data.axes[1].points.size());
    data.system = coordinate_system_beside(path_);
    numbers_.check_decimal_marks();
    data.mark_missing([&, fill = no_data()](std::size_t k) { return matches_fill_value(data.values[k], fill); });
    return data;
  }

  /// `text` is the one that this reads.
  EsriHeader header_of(std::string_view text) {
    read_header();
    if (separator_ != ' ' || !has_line_)
      refuse(in_quotes(path_), ": a grid of this size needs blanks between its values; or save it as a GeoTIFF");
    for (const char* keyword : {"ncols", "nrows"}) check_table_size(path_, count(keyword));
    return {{axis("x", count("ncols")), axis("y", count("nrows"))},
            no_data(),
            static_cast<std::size_t>(line_.text().data() - text.data())};
  }

 private:
  bool next_line() {
    do {
      if (!line_.next()) return false;
    } while (line_.is_comment());
    split(line_.text(), separator_, fields_);
    return true;
  }

  /// Stops on the first line of values.
  void read_header() {
    while ((has_line_ = next_line())) {
      const std::string keyword = keyword_of(line_.text());
      if (keyword.empty() && !header_.empty()) return;
      if (keyword.empty()) continue;
      std::erase(fields_, "");
      std::erase(fields_, "=");
      // After its numbers, GeoClaw takes the rest of a line for a remark.
      const auto word = std::ranges::find_if(fields_, is_word);
      fields_.erase(word, word == fields_.begin() ? word + 1 : fields_.end());
      if (keyword == "cellsize" && fields_.size() == 2) {
        set("dx", fields_[0]);
        set("dy", fields_[1]);
        continue;
      }
      if (fields_.size() != 1) refuse(at_line(path_, line_.number()), keyword, " needs one number");
      set(keyword, fields_[0]);
    }
  }

  void set(const std::string& keyword, std::string_view field) {
    if (!header_.emplace(keyword, numbers_(field, line_.number())).second)
      refuse(at_line(path_, line_.number()), keyword, " is repeated");
  }

  [[nodiscard]] double no_data() const {
    return header_.contains("nodata_value") ? header_.at("nodata_value") : -9999.0;
  }

  /// The number after a keyword, or after its alternative.
  [[nodiscard]] double number(const std::string& keyword, const std::string& other = "") const {
    if (header_.contains(keyword) && header_.contains(other)) {
      refuse(in_quotes(path_), ": its header has both ", keyword, " and ", other);
    }
    const auto found = header_.find(header_.contains(keyword) ? keyword : other);
    if (found == header_.end() || std::isnan(found->second)) {
      refuse(in_quotes(path_), ": the header of this ESRI grid lacks ", keyword);
    }
    return found->second;
  }

  [[nodiscard]] double count(const std::string& keyword) const {
    const double value = number(keyword);
    if (value < 2.0 || value != std::floor(value)) {
      refuse(in_quotes(path_), ": ", keyword, " is ", value, ", and must be a whole number from 2 up");
    }
    return value;
  }

  [[nodiscard]] TableAxis axis(const std::string& name, double cells) const {
    const double size = number("cellsize", "d" + name);
    const bool has_points = header_.contains(name + "lower");
    const double origin = number(name + "llcorner", name + (has_points ? "lower" : "llcenter"));
    const double first = header_.contains(name + "llcorner") ? 0.5 : 0.0;
    TableAxis axis =
        TableAxis::evenly(name, static_cast<std::size_t>(cells), origin, size, first, in_quotes(path_));
    if (!has_points) axis.extend_to_cell_edges();
    return axis;
  }

  /// Lines may break anywhere, so it is the count of values that must agree with the header.
  std::vector<double> read_values(std::size_t columns, std::size_t rows) {
    const double fill = no_data();
    std::vector<double> values(columns * rows);
    std::size_t done = 0;
    bool looks_transposed = columns != rows;
    for (; has_line_; has_line_ = next_line()) {
      while (fields_.size() > columns && fields_.back().empty()) fields_.pop_back();
      looks_transposed = looks_transposed && fields_.size() == rows;
      if (done + fields_.size() > values.size()) {
        refuse(at_line(path_, line_.number()), "there are more than the ", columns, " x ", rows,
               " values that ncols and nrows promise");
      }
      for (const std::string_view field : fields_) {
        const double value = numbers_(field, line_.number());
        const bool is_missing = value == fill || (std::abs(fill) > 1e30 && matches_fill_value(value, fill));
        values[(rows - 1 - done / columns) * columns + done % columns] = is_missing ? missing_value : value;
        ++done;
      }
    }
    if (done < values.size()) {
      refuse(at_line(path_, line_.number()), "the file ends after ", done, " of the ", columns, " x ", rows,
             " values that ncols and nrows promise");
    }
    if (looks_transposed) {
      refuse(in_quotes(path_), " has ", columns, " lines of ", rows,
             " values, so ncols and nrows seem to be swapped");
    }
    return values;
  }

  const std::string& path_;
  char separator_;
  NumberReader numbers_{path_, separator_};
  Lines line_;
  bool has_line_ = false;
  Fields fields_;
  std::map<std::string, double> header_;
};

}  // namespace

bool is_esri_grid(std::string_view text) { return line_of_ncols(text).has_value(); }

EsriHeader read_esri_header(std::string_view head, const std::string& path) {
  return EsriReader(head, path).header_of(head);
}

TableData read_esri_grid(std::string_view text, const TableSource& source) {
  if (!source.column.empty()) {
    refuse(in_quotes(source.path), " is an ESRI grid, which has no columns; leave out :", source.column);
  }
  return EsriReader(text, source.path).read();
}

}  // namespace mdflux
