#include "options/syntax.hpp"

#include <algorithm>

#include "options/encoding.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace mdflux {
namespace {

struct Word {
  std::string text;
  bool quoted = false;
};

/// The name in -name, or in --name.
std::optional<std::string> name_in(const Word& word) {
  const std::string text = with_plain_dashes(word.text);
  const std::size_t start = text.find_first_not_of('-');
  if (word.quoted || start < 1 || start > 2 || std::isalpha(static_cast<unsigned char>(text[start])) == 0) {
    return std::nullopt;
  }
  return text.substr(start);
}

bool is_value(const Word& word, const std::optional<Option>& option, const Catalogue& catalogue) {
  const auto name = name_in(word);
  if (!name || !option) return !name;
  // A formula such as -x or -h, or a number such as -pi/2 or -inf, only looks like an option.
  if (option->form == "FORMULA") return name->size() == 1 || !catalogue.find_listed(*name);
  const bool is_number = name->size() == 1 || *name == "pi" || name->find_first_of(",*/^(+- ") != std::string::npos;
  if (is_number && !option->is_switch() && !option->form.starts_with("FILE")) return true;
  return lower_case(*name) == "inf" || lower_case(*name) == "nan";
}

void parse_words(const std::vector<Word>& words, const std::string& origin, const Catalogue& catalogue,
                 std::vector<Entry>& entries) {
  for (auto word = words.begin(); word != words.end();) {
    const auto name = name_in(*word);
    if (!name) {
      const auto before = word != words.begin() ? catalogue.find(entries.back().name) : std::nullopt;
      const bool after_formula = before && before->form == "FORMULA";
      refuse(origin, "stray word ", in_quotes(word->text),
             word != words.begin() ? " after -" + entries.back().name : "",
             after_formula                       ? "; put a formula with spaces in quotes"
             : catalogue.find_listed(word->text) ? "; did you mean -" + word->text + "?"
                                                 : "; an option starts with a dash");
    }
    if (const auto equals = name->find('='); equals != std::string::npos) {
      refuse(origin, in_quotes(word->text), ": put a space between an option and its value, not =");
    }
    const auto option = catalogue.find(*name);
    std::optional<std::string> value;
    // A list may have spaces after its commas.
    for (++word; word != words.end() && (!value || value->ends_with(',')) && is_value(*word, option, catalogue);
         ++word) {
      value = value.value_or("").append(word->text);
    }
    entries.push_back(make_entry(*name, value, origin, catalogue));
  }
}

/// Whether the word after this one may be a file's name. PETSc's viewers take those too.
bool takes_file(const Word& word, const Catalogue& catalogue) {
  const auto name = name_in(word);
  const auto option = name ? catalogue.find(*name) : std::nullopt;
  return option ? option->form.starts_with("FILE") : name.has_value();
}

/// The length of the word without quotes that a line starts with. A # starts a comment, unless it is within the
/// name of a file, as in run#1.h5.
std::size_t word_length(std::string_view line, bool is_file) {
  const std::string_view word = line.substr(0, line.find_first_of(" \t"));
  if (!is_file) return std::min(word.find('#'), word.size());
  return word.size() < line.size() ? word.find_last_not_of('#') + 1 : word.size();
}

std::vector<Word> split_line(std::string_view line, const std::string& origin, const Catalogue& catalogue) {
  std::vector<Word> words;
  for (line = trimmed(line); !line.empty() && line[0] != '#'; line = trimmed(line)) {
    const bool quoted = line[0] == '"' || line[0] == '\'';
    const bool is_file = !words.empty() && takes_file(words.back(), catalogue);
    const std::size_t end = quoted ? line.find(line[0], 1) : word_length(line, is_file);
    if (end == std::string_view::npos) {
      refuse(origin, "the quotation mark before ", in_quotes(line.substr(1)), " is not closed");
    }
    words.push_back({std::string(quoted ? line.substr(1, end - 1) : line.substr(0, end)), quoted});
    line.remove_prefix(quoted ? end + 1 : end);
  }
  // Lines pasted from a shell script end in a backslash.
  if (!words.empty() && words.back().text == "\\") words.pop_back();
  return words;
}

}  // namespace

Entry make_entry(const std::string& name, std::optional<std::string> value, const std::string& origin,
                 const Catalogue& catalogue) {
  const auto option = catalogue.find(name);
  if (!option) return {name, value, origin};
  if (!value && option->is_switch()) value = "true";
  if (!value || trimmed(*value).empty()) refuse(origin, "-", option->name, " needs a value: ", option->form);
  if (option->form == "FILE") {
    if (value->find('\n') != std::string::npos) {
      refuse(origin, "-", option->name, ": a file name may not contain a line break");
    }
  } else {
    std::ranges::replace_if(
        *value, [](char c) { return c == '\n' || c == '\r' || c == '\t'; }, ' ');
    value = std::string(trimmed(with_plain_dashes(*value)));
  }
  Entry entry{
      .name = option->name, .value = value, .origin = origin, .spelling = option->form == "FORMULA" ? name : ""};
  if (catalogue.find_listed(name)) return entry;
  entry.variable = name.substr(catalogue.family_of(name)->prefix().size());
  entry.if_unknown = unknown_option(name, catalogue.names());
  return entry;
}

std::vector<Entry> parse_arguments(const std::vector<std::string>& arguments, const Catalogue& catalogue) {
  std::vector<Word> words;
  words.reserve(arguments.size());
  for (const std::string& argument : arguments) words.push_back({argument});
  std::vector<Entry> entries;
  parse_words(words, "", catalogue, entries);
  return entries;
}

std::vector<Entry> parse_options_file(const std::string& text, const std::string& file,
                                      const Catalogue& catalogue) {
  std::vector<Entry> entries;
  std::istringstream lines(with_plain_spaces_and_quotes(text));
  std::string line;
  for (int number = 1; std::getline(lines, line); ++number) {
    if (trimmed(line).empty()) continue;
    const std::string origin = concat(file, ", line ", number, ": ");
    parse_words(split_line(line, origin, catalogue), origin, catalogue, entries);
  }
  return entries;
}

}  // namespace mdflux
