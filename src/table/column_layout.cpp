#include "table/column_layout.hpp"

#include <algorithm>
#include <tuple>

#include "support/error.hpp"
#include "support/text.hpp"

namespace mdflux {
namespace {

constexpr std::size_t max_lines_above_rows = 10'000;

Fields fields_of(std::string_view line, char separator) {
  Fields fields;
  split(line, separator, fields);
  return fields;
}

Fields without_empty(Fields fields) {
  std::erase(fields, "");
  return fields;
}

/// The separator that makes a row of this line: a number, and at least one more value. Of several, it is the one
/// that leaves the fewest words.
std::optional<char> separator_of(std::string_view line) {
  std::optional<char> best;
  std::ptrdiff_t fewest = 0;
  for (const char separator : {';', '|', ',', '\t', ' '}) {
    const Fields fields = without_empty(fields_of(line, separator));
    const auto words = std::ranges::count_if(fields, is_word);
    const bool is_row = std::ssize(fields) - words >= 2 && as_number(fields[0]) &&
                        (separator != ' ' || 2 * words <= std::ssize(fields));
    if (is_row && (!best || words < fewest)) std::tie(best, fewest) = std::pair(separator, words);
  }
  return best;
}

/// Tabs that merely line up the columns vary in number from row to row.
bool has_even_tabs(Lines rows) {
  const auto tabs = std::ranges::count(rows.text(), '\t');
  while (rows.next()) {
    if (!rows.is_comment() && std::ranges::count(rows.text(), '\t') != tabs) return false;
  }
  return true;
}

/// A row with a mistyped or missing value must not pass for a header, and so be dropped. But the file's first line
/// may be a title such as "Gauge 7", or a header such as "time,5,7".
bool is_malformed_row(const Fields& fields, const Fields& sample, bool is_first_line) {
  if (fields.size() != sample.size()) return false;
  if (as_number(fields[0])) return true;
  const bool starts_with_name = is_word(fields[0]) && !lower_case(fields[0]).starts_with("inf") &&
                                std::isalpha(static_cast<unsigned char>(fields[0][0])) != 0 &&
                                fields[0].find_first_of("0123456789") == std::string_view::npos;
  return !(is_first_line && starts_with_name) && std::none_of(fields.begin() + 1, fields.end(), is_word) &&
         !std::ranges::all_of(fields, is_missing_token);
}

/// Joins the words of a header that belong to one name: a unit in brackets, and if `wide`, any word that is only
/// one space away.
Fields joined_words(const Fields& words, bool wide) {
  Fields names;
  for (const std::string_view word : words) {
    const char* const gap = names.empty() ? nullptr : names.back().data() + names.back().size();
    if (gap != nullptr &&
        (word.starts_with('(') || word.starts_with('[') || (wide && gap + 1 == word.data() && *gap == ' '))) {
      names.back() = {names.back().data(), word.data() + word.size()};
    } else {
      names.push_back(word);
    }
  }
  return names;
}

/// A name for each of the sample row's fields, if the line can be their header.
std::optional<Fields> as_header(std::string_view line, char separator, const Fields& sample) {
  line.remove_prefix(std::min(line.find_first_not_of(" #%!/"), line.size()));
  Fields names = fields_of(line, separator);
  while (names.size() > sample.size() && names.back().empty()) names.pop_back();
  const auto is_named = [&](std::size_t k) { return k < names.size() && !names[k].empty(); };
  bool fits = names.size() <= sample.size() && (is_named(0) || is_named(2));
  for (std::size_t k = 1; k < sample.size(); ++k) fits = fits && (sample[k].empty() || is_named(k));
  if (fits) {
    names.resize(sample.size());
    return names;
  }
  // A header that was typed by hand need not be cut as the rows are.
  const Fields words = without_empty(fields_of(line, ' '));
  for (const Fields& cut :
       {fields_of(line, ','), fields_of(line, '\t'), joined_words(words, false), joined_words(words, true)}) {
    const Fields found = without_empty(cut);
    if (found.size() != without_empty(sample).size()) continue;
    auto next = found.begin();
    names.clear();
    for (const std::string_view field : sample) names.push_back(field.empty() ? "" : *next++);
    return names;
  }
  return std::nullopt;
}

/// Whether a row's first field is a whole number in quotes, and its other numbers have none.
bool has_quoted_label(std::string_view line, const Fields& fields) {
  const auto is_quoted = [&](std::string_view field) {
    return field.data() > line.data() && *(field.data() - 1) == '"';
  };
  return is_quoted(fields[0]) && fields[0].find_first_not_of("0123456789") == std::string_view::npos &&
         std::none_of(fields.begin() + 1, fields.end(),
                      [&](auto field) { return as_number(field) && is_quoted(field); });
}

/// The numbers in one field of all rows, sorted, if they are whole and no two are the same; or else none.
std::vector<double> row_numbers(Lines rows, char separator, std::size_t field) {
  std::vector<double> numbers;
  Fields fields;
  do {
    if (rows.is_comment()) continue;
    split(rows.text(), separator, fields);
    const auto number = field < fields.size() ? as_number(fields[field]) : std::nullopt;
    if (!number || fields[field].find_first_not_of("0123456789") != std::string_view::npos) return {};
    if (!numbers.empty() && *number == numbers[0]) return {};  // This spares reading all of a grid.
    numbers.push_back(*number);
  } while (rows.next());
  std::ranges::sort(numbers);
  return std::ranges::adjacent_find(numbers) == numbers.end() ? numbers : std::vector<double>{};
}

bool names_a_coordinate(const std::string& name) {
  return direction_hinted(name) || is_surely_coordinate(direction_named(name));
}

/// R's write.table numbers its rows, and gives that column no place in the header. Returns the names of the others,
/// after an empty one. Without quotes such a header may be a title, so it counts only if the `column` is chosen by
/// name, or none is chosen and it starts with a coordinate's name.
std::optional<Fields> header_of_r(const Lines& row, std::string_view line, const std::string& column,
                                  ColumnLayout& layout) {
  const Fields sample = fields_of(row.text(), layout.separator);
  Fields names = fields_of(line, layout.separator);
  if (sample.size() < 3 || names.size() + 1 != sample.size() || !std::ranges::all_of(names, is_word))
    return std::nullopt;
  const std::string first(names[0]);
  names.insert(names.begin(), "");
  if (has_quoted_label(row.text(), sample)) return names;
  const std::vector<double> numbers = row_numbers(row, layout.separator, 0);
  if (numbers.empty()) return std::nullopt;
  if (column.empty() ? names_a_coordinate(first) : !as_number(column)) {
    layout.doubts.push_back(
        concat("has a first column without a name, which is taken to number the rows, so its coordinate is ",
               in_quotes(first), "; remove that column, or name it if it is the coordinate"));
    return names;
  }
  const bool is_consecutive = numbers.back() - numbers[0] < static_cast<double>(numbers.size());
  if (is_consecutive || names_a_coordinate(first)) {
    layout.doubts.emplace_back(
        "has a first column without a name, which is taken as its coordinate; if it only numbers the rows, choose "
        "the values by their name");
  }
  return std::nullopt;
}

/// pandas and R number the rows in a first column that has no name. Each time that pandas reads such a file and
/// saves it again, it keeps that column under a name such as "Unnamed: 0". That may also have been a coordinate.
std::size_t count_label_fields(const Lines& row, const Fields& header, const std::string& column,
                               ColumnLayout& layout) {
  const std::size_t nameless = header[0].empty() ? 1 : 0;
  std::size_t count = nameless;
  while (count < header.size() && header[count].starts_with("Unnamed: ")) ++count;
  if (count == nameless || count + 2 > header.size() || row_numbers(row, layout.separator, count - 1).empty())
    return nameless;
  if (!as_number(column) && names_a_coordinate(std::string(header[count]))) return count;
  layout.doubts.push_back(concat("has ", in_quotes(header[nameless]),
                                 " as its coordinate; if that column only numbers the rows, remove it"));
  return nameless;
}

ColumnLayout layout_from(const Lines& row, char separator, std::vector<Lines> above, const std::string& column) {
  if (separator == '\t' && !has_even_tabs(row)) separator = ' ';
  ColumnLayout layout{.separator = separator, .first_line = row.number(), .sample_line = row.number()};
  const Fields sample = fields_of(row.text(), separator);
  for (; !above.empty() && !above.back().is_comment(); above.pop_back()) {
    if (!is_malformed_row(fields_of(above.back().text(), separator), sample, above.size() == 1)) break;
    layout.first_line = above.back().number();
  }
  std::vector<Fields> headers;
  const std::string_view line_above = above.empty() || above.back().is_comment() ? "" : above.back().text();
  for (; !above.empty(); above.pop_back()) {
    const auto names = as_header(above.back().text(), separator, sample);
    // A line of units has no names.
    if (names && !is_missing_token(bare_name(std::string(without_empty(*names).back())))) headers.push_back(*names);
  }
  if (headers.empty()) {
    if (const auto names = header_of_r(row, line_above, column, layout)) headers.push_back(*names);
    layout.label_fields = sample.size() > 2 && has_quoted_label(row.text(), sample) ? 1 : 0;
  }
  if (!headers.empty()) layout.label_fields = count_label_fields(row, headers[0], column, layout);
  for (std::size_t k = layout.label_fields; k < sample.size(); ++k) {
    const bool is_named = !headers.empty() && !headers[0][k].empty();
    if (!is_named && (sample[k].empty() || !headers.empty())) continue;
    layout.columns.push_back({k});
    for (const Fields& header : headers) layout.columns.back().names.emplace_back(header[k]);
  }
  return layout;
}

}  // namespace

std::string ColumnLayout::name(std::size_t column) const {
  return columns[column].names.empty() ? concat("column ", column + 1) : columns[column].names[0];
}

std::string ColumnLayout::names_from(std::size_t column) const {
  constexpr std::size_t most = 20;
  std::vector<std::string> names;
  for (; column < columns.size() && names.size() < most; ++column) {
    names.push_back(columns[column].names.empty() ? std::to_string(column + 1) : in_quotes(name(column)));
  }
  return joined(names) + (column < columns.size() ? ", ..." : "");
}

std::size_t ColumnLayout::find(const std::string& wanted, const std::string& path) const {
  using Form = std::string (*)(const std::string&);
  const Form exact = [](const std::string& name) { return name; };
  const Form any_case = [](const std::string& name) { return lower_case(name); };
  for (std::size_t header = 0; header < columns[0].names.size(); ++header) {
    for (const Form form : {exact, any_case, Form{bare_name}}) {
      const auto matches = [&](const Column& column) {
        return form(column.names[header]) == (form == exact ? wanted : lower_case(wanted));
      };
      const auto count = std::ranges::count_if(columns, matches);
      if (count == 1) return std::ranges::find_if(columns, matches) - columns.begin();
      if (count > 1) {
        refuse(in_quotes(path), " has ", count, " columns called ", in_quotes(wanted), "; give the number of one");
      }
    }
  }
  for (std::size_t column = 0; column < columns.size(); ++column) {
    if (wanted == std::to_string(column + 1)) return column;
  }
  refuse(in_quotes(path), " has no column ", in_quotes(wanted), "; its columns are ", names_from(0));
}

ColumnLayout find_layout(std::string_view text, const TableSource& source) {
  const std::string& path = source.path;
  std::vector<Lines> above;
  for (Lines line(text); above.size() < max_lines_above_rows && line.next(); above.push_back(line)) {
    const auto separator = line.is_comment() ? std::nullopt : separator_of(line.text());
    if (separator) return layout_from(line, *separator, std::move(above), source.column);
  }
  if (above.empty()) refuse(in_quotes(path), " is empty");
  refuse(in_quotes(path),
         " has no rows of numbers. A row starts with its coordinates, and goes on with values; line ",
         above.back().number(), " is ", in_quotes(above.back().text()));
}

}  // namespace mdflux
