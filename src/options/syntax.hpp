// From command lines and files to a list of options. Nothing here knows what a value means.
#pragma once

#include <optional>

#include "options/catalogue.hpp"

namespace mdflux {

inline const Option options_file{"options_file", "FILE", "",
                                 "read options from a file; as YAML if it ends in .yaml or .yml", Role::passing};
inline const Option options_file_yaml{"options_file_yaml", "FILE", "", "read options from a YAML file of any name",
                                      Role::passing};

struct Entry {
  std::string name;
  std::optional<std::string> value;
  std::string origin;      ///< Such as "run.opts, line 3: ", to start a message. Empty for the command line.
  int source = 0;          ///< Counts the files, and the stretches of command line between them.
  std::string spelling{};  ///< The name as it was written, if its case could be meant to matter.
  /// For a member of a _VAR family that the catalogue does not list: its VAR, and the message if that is unknown.
  std::string variable{}, if_unknown{};
};

/// An entry under the catalogue's spelling of its name. Refuses one of ours that lacks its value.
Entry make_entry(const std::string& name, std::optional<std::string> value, const std::string& origin,
                 const Catalogue& catalogue);

std::vector<Entry> parse_arguments(const std::vector<std::string>& arguments, const Catalogue& catalogue);

/// PETSc's format: options as on a command line, quotes around values with spaces, and comments from a # that is
/// not within a file's name.
std::vector<Entry> parse_options_file(const std::string& text, const std::string& file, const Catalogue& catalogue);

/// As in PETSc, nested keys are joined by _ and a sequence by commas.
std::vector<Entry> parse_yaml_file(const std::string& text, const std::string& file, const Catalogue& catalogue);

}  // namespace mdflux
