#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>

#include "options/encoding.hpp"
#include "options/syntax.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace mdflux {
namespace {

/// Follows the parser through a file, since YAML::Load reads the first document and ignores whatever follows it.
struct PositionTracker : YAML::EventHandler {
  YAML::Mark document = YAML::Mark::null_mark();  ///< Where the latest document starts.
  YAML::Mark node = YAML::Mark::null_mark();      ///< Where the latest node that is not empty starts.

  using Style = YAML::EmitterStyle::value;
  void OnDocumentStart(const YAML::Mark& mark) override { document = mark; }
  void OnScalar(const YAML::Mark& mark, const std::string&, YAML::anchor_t, const std::string&) override {
    node = mark;
  }
  void OnSequenceStart(const YAML::Mark& mark, const std::string&, YAML::anchor_t, Style) override { node = mark; }
  void OnMapStart(const YAML::Mark& mark, const std::string&, YAML::anchor_t, Style) override { node = mark; }
  void OnNull(const YAML::Mark&, YAML::anchor_t) override {}
  void OnAlias(const YAML::Mark&, YAML::anchor_t) override {}
  void OnSequenceEnd() override {}
  void OnMapEnd() override {}
  void OnDocumentEnd() override {}
};

class YamlReader {
 public:
  YamlReader(const std::string& file, const Catalogue& catalogue) : file_(file), catalogue_(catalogue) {}

  std::vector<Entry> read(const std::string& text) {
    PositionTracker tracker;
    try {
      check_is_one_document(text, tracker);
      const YAML::Node document = YAML::Load(text);
      if (!document.IsNull()) add(document, "", 0);
    } catch (const YAML::Exception& error) {
      if (error.msg == YAML::ErrorMsg::EOF_IN_SCALAR)
        refuse(origin(tracker.node), "a quotation mark is not closed");
      refuse(origin(error.mark), "not valid YAML: ", in_quotes(error.msg),
             text.find("\n\t") != std::string::npos ? "; indent with spaces, not tabs" : "");
    }
    return entries_;
  }

 private:
  [[nodiscard]] std::string origin(const YAML::Mark& mark) const {
    return concat(file_, ", line ", std::max(mark.line, 0) + 1, ": ");
  }

  void check_is_one_document(const std::string& text, PositionTracker& tracker) const {
    // yaml-cpp notices an unclosed quotation mark only if the last line has text and no line end.
    std::istringstream stream(text + "\n#");
    YAML::Parser parser(stream);
    parser.HandleNextDocument(tracker);
    for (PositionTracker before = tracker; parser.HandleNextDocument(tracker); before = tracker) {
      // At a stray comma or bracket, the parser returns empty documents for ever without moving on.
      const bool stuck = tracker.document.pos == before.document.pos;
      if (stuck || tracker.node.pos != before.node.pos) {
        refuse(origin(tracker.document), "this starts a second YAML document; put all options in one, ",
               "with no indentation before the first and nothing after a closing }");
      }
    }
  }

  /// Only YAML's own tags may be ignored. yaml-cpp gives "?" or "!" to a node that has none.
  void check_tag(const YAML::Node& node) const {
    if (node.Tag().size() > 1 && !node.Tag().starts_with("tag:yaml.org,")) {
      refuse(origin(node.Mark()), "cannot honour the tag ", in_quotes(node.Tag()),
             " here; to read another file, write \"$$: !include FILE\" without indentation");
    }
  }

  /// Aliases can make a small file huge, or circular.
  void check_size(const YAML::Node& node, int depth) {
    size_ += 10 + (node.IsScalar() ? node.Scalar().size() : 0);
    if (depth > 16 || size_ > (std::size_t{2} << 20)) {
      refuse(origin(node.Mark()), "too much nesting, or too many entries");
    }
  }

  void add(const YAML::Node& node, const std::string& prefix, int depth) {
    check_size(node, depth);
    check_tag(node);
    if (node.IsSequence()) {
      for (const auto& item : node) add(item, prefix, depth + 1);
      return;
    }
    if (!node.IsMap()) refuse(origin(node.Mark()), "expected lines of the form \"option: value\"");
    for (const auto& pair : node) {
      const YAML::Node& key = pair.first;
      const YAML::Node& value = pair.second;
      check_size(key, depth);
      if (!key.IsScalar()) refuse(origin(key.Mark()), "an option's name must be a word");
      const std::string word = key.Scalar().substr(key.Scalar().starts_with('-') ? 1 : 0, 200);
      if (word.starts_with("$$") && value.Tag() == "!include" && value.IsScalar() && prefix.empty()) {
        entries_.push_back(make_entry(options_file_yaml.name, value.Scalar(), origin(key.Mark()), catalogue_));
      } else if (word.starts_with("$$")) {
        check_tag(value);  // PETSc's place for anchors, which have an effect only where they are used.
      } else if (word == "<<") {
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
    check_size(node, depth);
    check_tag(node);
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
