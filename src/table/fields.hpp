// The lines of a text table, their fields, and the numbers in those.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace mdflux {

using Fields = std::vector<std::string_view>;

/// Walks through the lines of a text, passing over those that have only blanks and separators.
class Lines {
 public:
  explicit Lines(std::string_view text) : rest_(text) {}

  /// Moves to the next line, and returns false if there is none.
  bool next();

  /// The current line, without any comment at its end.
  [[nodiscard]] std::string_view text() const { return line_; }
  [[nodiscard]] std::size_t number() const { return number_; }
  [[nodiscard]] bool is_comment() const;

 private:
  std::string_view rest_;
  std::string_view line_;
  std::size_t number_ = 0;
};

/// Cuts a line at a separator, or at runs of blanks if that is a space. Fields lose their quotes and outer blanks.
void split(std::string_view line, char separator, Fields& fields);

/// A finite number with a decimal point or comma, and perhaps one of Fortran's exponents.
std::optional<double> as_number(std::string_view field);

/// Whether a field is empty, or a word such as NaN or N/A.
bool is_missing_token(std::string_view field);

inline bool is_word(std::string_view field) { return !as_number(field) && !is_missing_token(field); }

/// Reads the numbers of one file, and makes sure that their points and commas can mean only one thing.
class NumberReader {
 public:
  NumberReader(std::string path, char separator) : path_(std::move(path)), separator_(separator) {}

  /// NaN for a missing value. Refuses any other field that is not a number.
  double operator()(std::string_view field, std::size_t line);

  /// Refuses a file whose numbers have both points and commas, or in which these might all separate thousands.
  void check_decimal_marks() const;

 private:
  struct DecimalMark {
    std::size_t first_line = 0;
    std::string first_field;
    bool is_decimal = false;  ///< Whether it has stood where it cannot separate thousands.
  };

  std::string path_;
  char separator_;
  DecimalMark point_;
  DecimalMark comma_;
};

/// Names a file and a line, to start a message.
std::string at_line(const std::string& path, std::size_t line);

}  // namespace mdflux
