// Text as editors and word processors save it.
#pragma once

#include <string>

namespace mdflux {

/// UTF-8 with \n line ends, from UTF-8, UTF-16 or UTF-32 with any line ends. Refuses binary data.
std::string decode_text(std::string text, const std::string& file);

bool is_utf8(std::string text);

/// Reads text that is not valid UTF-8 as Windows-1252, if it can be that. A wrong guess changes no ASCII character.
std::string from_western_code_page(std::string text);

/// Replaces typographic quotes and spaces by plain ones, and drops invisible characters.
std::string with_plain_spaces_and_quotes(std::string text);

/// Replaces typographic minus signs and dashes by hyphens.
std::string with_plain_dashes(std::string text);

}  // namespace mdflux
