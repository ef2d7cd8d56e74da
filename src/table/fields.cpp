#include "table/fields.hpp"

#include <algorithm>
#include <array>

#include "support/error.hpp"
#include "support/text.hpp"
#include "table/table_data.hpp"

namespace mdflux {
namespace {

constexpr auto none = std::string_view::npos;

bool is_blank(char c) { return c == ' ' || c == '\t'; }
bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// What a spreadsheet writes for a failed formula is a field, and no comment.
bool starts_with_error(std::string_view text) {
  constexpr std::array errors{"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"};
  return std::ranges::any_of(errors, [text](const char* error) { return text.starts_with(error); });
}

/// As in 12,500: one to three digits that do not start with 0, the mark, and three digits.
bool may_separate_thousands(std::string_view field, std::size_t mark) {
  const std::size_t first = is_digit(field[0]) || mark == 0 ? 0 : 1;
  return mark > first && mark <= first + 3 && field[first] != '0' && field.size() == mark + 4 &&
         std::ranges::all_of(field.substr(mark + 1), is_digit);
}

}  // namespace

bool Lines::next() {
  while (!rest_.empty()) {
    line_ = rest_.substr(0, rest_.find('\n'));
    rest_.remove_prefix(std::min(line_.size() + 1, rest_.size()));
    ++number_;
    if (line_.find_first_not_of(" \t,;|\"") == none) continue;
    const std::size_t mark = line_.find('#');
    if (mark != none && !is_comment() && mark > 0 && is_blank(line_[mark - 1]) &&
        !starts_with_error(line_.substr(mark))) {
      line_ = line_.substr(0, mark);
    }
    return true;
  }
  return false;
}

bool Lines::is_comment() const {
  const std::string_view text = line_.substr(std::ranges::find_if_not(line_, is_blank) - line_.begin());
  return (text.starts_with('#') && !starts_with_error(text)) || text.starts_with('%') || text.starts_with('!') ||
         text.starts_with("//");
}

void split(std::string_view line, char separator, Fields& fields) {
  fields.clear();
  const auto ends_field = [separator](char c) { return separator == ' ' ? is_blank(c) : c == separator; };
  const auto is_padding = [separator](char c) { return c == ' ' || (c == '\t' && separator != '\t'); };
  for (std::size_t at = 0; at <= line.size(); ++at) {
    while (at < line.size() && is_padding(line[at])) ++at;
    if (at == line.size() && separator == ' ') return;
    const std::size_t start = at;
    const bool is_quoted = at < line.size() && (line[at] == '"' || line[at] == '\'');
    // A doubled quote closes one quotation and opens the next.
    while (is_quoted && at < line.size() && line[at] == line[start] && line.find(line[start], at + 1) != none) {
      at = line.find(line[start], at + 1) + 1;
    }
    while (at < line.size() && !ends_field(line[at])) ++at;
    std::string_view field = line.substr(start, at - start);
    while (!field.empty() && is_blank(field.back())) field.remove_suffix(1);
    if (is_quoted && field.size() > 1 && field.back() == field.front()) {
      field = trimmed(field.substr(1, field.size() - 2));
    }
    fields.push_back(field);
  }
}

std::optional<double> as_number(std::string_view field) {
  if (const auto plain = parse_plain_number(field)) return plain;
  if (field.starts_with('+') && !field.starts_with("+-")) field.remove_prefix(1);
  std::array<char, 80> text{};
  if (field.size() >= text.size() || field.starts_with(',') || field.ends_with(',')) return std::nullopt;
  std::size_t length = 0;
  for (std::size_t k = 0; k < field.size(); ++k) {
    const char c = field[k];
    // Fortran drops the letter before an exponent of three digits, as in 0.15-101.
    if ((c == '-' || c == '+') && k + 4 == field.size() && field.find('.') < k && is_digit(field[k - 1])) {
      text[length++] = 'e';
    }
    text[length++] = c == ',' ? '.' : c == 'D' || c == 'd' ? 'e' : c;
  }
  return parse_plain_number({text.data(), length});
}

bool is_missing_token(std::string_view field) {
  constexpr std::array<std::string_view, 13> words{"",     "nan",  "-nan",    "+nan", "na", "n/a", "#n/a",
                                                   "null", "none", "missing", "-",    "--", "?"};
  return std::ranges::count(words, lower_case(field)) > 0;
}

double NumberReader::operator()(std::string_view field, std::size_t line) {
  const auto number = as_number(field);
  if (!number) {
    if (is_missing_token(field)) return missing_value;
    const bool is_grouped = field.find_first_not_of("+-0123456789.,' ") == none && field.size() > 4;
    refuse(at_line(path_, line), in_quotes(field), " is not a finite number",
           is_grouped ? "; use one separator between columns, and none between thousands" : "");
  }
  const auto* const found = std::ranges::find_if(field, [](char c) { return c == '.' || c == ','; });
  if (found == field.end()) return *number;
  DecimalMark& mark = *found == '.' ? point_ : comma_;
  if (mark.first_line == 0) mark = {line, std::string(field)};
  mark.is_decimal = mark.is_decimal || !may_separate_thousands(field, found - field.begin());
  return *number;
}

void NumberReader::check_decimal_marks() const {
  if (point_.first_line > 0 && comma_.first_line > 0) {
    refuse(at_line(path_, comma_.first_line), in_quotes(comma_.first_field), " has a comma, but ",
           in_quotes(point_.first_field), " on line ", point_.first_line,
           " has a point; use one decimal mark, and no mark between thousands");
  }
  // Semicolons go with decimal commas, and the other separators with decimal points.
  const DecimalMark& unusual = separator_ == ';' ? point_ : comma_;
  if (unusual.first_line > 0 && !unusual.is_decimal) {
    refuse(
        at_line(path_, unusual.first_line), in_quotes(unusual.first_field),
        " is ambiguous, since its mark may stand before decimals or between thousands; save the file with commas "
        "between columns, decimal points, and no mark between thousands");
  }
}

std::string at_line(const std::string& path, std::size_t line) {
  return concat(in_quotes(path), ", line ", line, ": ");
}

}  // namespace mdflux
