#include <yaml-cpp/yaml.h>

#include <algorithm>

#include "options/encoding.hpp"
#include "options/syntax.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace mdflux {
namespace {

class YamlReader {
 public:
  YamlReader(const std::string& file, const Catalogue& catalogue) : file_(file), catalogue_(catalogue) {}

  std::vector<Entry> read(const std::string& text) {
    try {
      const YAML::Node document = YAML::Load(text);
      if (!document.IsNull()) add(document, "", 0);
    } catch (const YAML::Exception& error) {
      refuse(origin(error.mark), "not valid YAML: ", in_quotes(error.msg),
             text.find("\n\t") != std::string::npos ? "; indent with spaces, not tabs" : "");
    }
    refuse_second_document(text);
    return entries_;
  }

 private:
  [[nodiscard]] std::string origin(const YAML::Mark& mark) const {
    return concat(file_, ", line ", mark.line + 1, ": ");
  }

  /// yaml-cpp can loop for ever when asked for all documents of a broken file, so only the first is read.
  void refuse_second_document(const std::string& text) const {
    std::istringstream lines(text);
    bool content = false;
    bool ended = false;
    std::string line;
    for (int number = 1; std::getline(lines, line); ++number) {
      const std::string_view words = trimmed(line);
      if (line.starts_with("---") || line.starts_with("...")) {
        ended = content;
      } else if (!words.empty() && words[0] != '#' && words[0] != '%') {
        if (ended) refuse(file_, ", line ", number, ": a second YAML document; put all options in one");
        content = true;
      }
    }
  }

  /// Aliases can make a small file huge, or circular.
  void count(const YAML::Node& node, int depth) {
    size_ += 10 + (node.IsScalar() ? node.Scalar().size() : 0);
    if (depth > 16 || size_ > (std::size_t{2} << 20)) {
      refuse(origin(node.Mark()), "too much nesting, or too many entries");
    }
  }

  void add(const YAML::Node& node, const std::string& prefix, int depth) {
    count(node, depth);
    if (node.IsSequence()) {
      for (const auto& item : node) add(item, prefix, depth + 1);
      return;
    }
    if (!node.IsMap()) refuse(origin(node.Mark()), "expected lines of the form \"option: value\"");
    for (const auto& pair : node) {
      const YAML::Node& key = pair.first;
      const YAML::Node& value = pair.second;
      count(key, depth);
      if (!key.IsScalar()) refuse(origin(key.Mark()), "an option's name must be a word");
      const std::string word = key.Scalar().substr(key.Scalar().starts_with('-') ? 1 : 0, 200);
      if (word.starts_with("$$")) continue;  // PETSc's place for anchors.
      if (word == "<<") {
        add(value, prefix, depth + 1);
      } else if (value.IsMap() || (value.IsSequence() && value.size() > 0 && value[0].IsMap())) {
        add(value, prefix + word + "_", depth + 1);
      } else {
        const auto text = value.IsNull() ? std::nullopt : std::optional(flattened(value, depth));
        entries_.push_back(make_entry(prefix + word, text, origin(key.Mark()), catalogue_));
      }
    }
  }

  std::string flattened(const YAML::Node& node, int depth) {
    count(node, depth);
    if (node.IsScalar()) return node.Scalar();
    if (!node.IsSequence()) refuse(origin(node.Mark()), "a list may hold only values");
    std::vector<std::string> items;
    for (const auto& item : node) items.push_back(flattened(item, depth + 1));
    return joined(items, ",");
  }

  const std::string& file_;
  const Catalogue& catalogue_;
  std::vector<Entry> entries_;
  std::size_t size_ = 0;
};

}  // namespace

std::vector<Entry> parse_yaml_file(const std::string& text, const std::string& file, const Catalogue& catalogue) {
  return YamlReader(file, catalogue).read(with_plain_spaces_and_quotes(text));
}

}  // namespace mdflux
