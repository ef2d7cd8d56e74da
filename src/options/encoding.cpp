#include "options/encoding.hpp"

#include <iconv.h>

#include <algorithm>
#include <initializer_list>
#include <string_view>
#include <tuple>

#include "support/error.hpp"

namespace mdflux {
namespace {

using namespace std::string_view_literals;

std::string replaced(std::string text, std::initializer_list<std::string_view> old_forms, std::string_view plain) {
  for (const std::string_view old : old_forms) {
    if (text.find(old) == std::string::npos) continue;
    std::string result;
    std::size_t done = 0;
    for (std::size_t at = text.find(old); at != std::string::npos; at = text.find(old, done)) {
      result.append(text, done, at - done).append(plain);
      done = at + old.size();
    }
    text = std::move(result.append(text, done));
  }
  return text;
}

/// Goes by the byte-order mark, or else by where the first character has its zero byte. Null for other text.
const char* detect_utf16_or_32(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[1] == '\0')) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF") || (bytes.size() > 1 && bytes[0] == '\0')) return "UTF-16BE";
  return nullptr;
}

/// Converts to UTF-8 as much as is valid in this encoding, and says whether that was all.
std::pair<std::string, bool> converted(std::string& bytes, const char* encoding, std::size_t growth) {
  std::string text(growth * bytes.size(), '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) != -1) {
    iconv(converter, &in, &in_left, &out, &out_left);
    iconv_close(converter);
  }
  text.resize(text.size() - out_left);
  return {std::move(text), in_left == 0};
}

}  // namespace

std::string decode_text(std::string text, const std::string& file) {
  if (const char* encoding = detect_utf16_or_32(text)) {
    bool is_whole = false;
    std::tie(text, is_whole) = converted(text, encoding, 2);
    if (!is_whole)
      refuse(file, ", line ", 1 + std::ranges::count(text, '\n'), ": not valid ", encoding, "; save it as UTF-8");
  }
  if (text.ends_with('\x1A')) text.pop_back();  // The end-of-file mark of DOS.
  text = replaced(replaced(std::move(text), {"\r\r\n", "\r\n", "\r", "\f", "\u2028"}, "\n"), {"\uFEFF"}, "");
  const auto binary = std::ranges::find_if(text, [](unsigned char c) { return c < ' ' && c != '\n' && c != '\t'; });
  if (binary != text.end()) {
    refuse(file, ", line ", 1 + std::count(text.begin(), binary, '\n'), ": this is not a text file");
  }
  return text;
}

bool is_utf8(std::string text) { return converted(text, "UTF-8", 1).second; }

std::string from_western_code_page(std::string text) {
  if (is_utf8(text)) return text;
  auto [western, is_whole] = converted(text, "CP1252", 3);
  return std::move(is_whole ? western : text);
}

std::string with_plain_spaces_and_quotes(std::string text) {
  text = replaced(text, {"\u00A0", "\u2002", "\u2003", "\u2009", "\u202F", "\u3000"}, " ");
  text = replaced(text, {"\u00AD", "\u200B", "\u200E", "\u200F", "\u2060"}, "");
  text = replaced(text, {"\u201C", "\u201D", "\u201E"}, "\"");
  return replaced(text, {"\u2018", "\u2019"}, "'");
}

std::string with_plain_dashes(std::string text) {
  return replaced(std::move(text), {"\u2010", "\u2011", "\u2012", "\u2013", "\u2014", "\u2212"}, "-");
}

}  // namespace mdflux
