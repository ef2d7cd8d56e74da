// Strict reading of numbers, and small helpers for messages.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace mdflux {

/// A finite decimal number, with no plus sign before it and nothing around it.
std::optional<double> parse_plain_number(std::string_view text);

/// A finite decimal number or a fraction of two, such as 1e-3 or -1/6, with nothing else around it.
std::optional<double> parse_number(std::string_view text);

/// The shortest text that reads back as the same number.
std::string exact_text(double number);

/// Whether it is a letter followed by letters, digits and _, up to 64 in all.
bool is_identifier(std::string_view text);

std::string lower_case(std::string_view text);
std::string_view trimmed(std::string_view text);
std::string joined(const std::vector<std::string>& words, std::string_view separator = ", ");

/// The user's text in quotes, cut short and without control characters, so that a message stays one line.
std::string in_quotes(std::string_view text);

/// How many letters must be inserted, deleted, changed or swapped to turn one word into the other.
int edit_distance(std::string_view a, std::string_view b);

}  // namespace mdflux
