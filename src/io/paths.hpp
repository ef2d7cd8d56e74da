// Where a file's name leads.
//
// Only rank 0 may ask this of a file that the run will write. An NFS client remembers what a name led to, or that
// it led nowhere, and goes on saying so after another node has made the file.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace mdflux {

/// The name itself, or the one that it leads to if it is a symbolic link. The file need not exist.
std::filesystem::path link_target(const std::string& name);

/// The absolute path with all symbolic links resolved. The file need not exist.
std::string real_path(const std::string& name);

/// Whether two names lead to one file, which need not exist yet.
bool same_file(const std::string& a, const std::string& b);

/// Whether a name is one such as /dev/stdout, which must be written to and not replaced.
bool is_stream(const std::string& name);

/// The entries of a folder, as far as it can be listed.
std::vector<std::filesystem::directory_entry> entries_in(const std::filesystem::path& folder);

/// The first `bytes` of a regular file, or all of a shorter one. Anything else gives an empty string.
std::string first_bytes(const std::string& name, std::size_t bytes);

/// Eight random hexadecimal digits, for a name that has not been used before, and a regular expression for them.
std::string random_tag();
inline const std::string random_tag_pattern = "[0-9a-f]{8}";

}  // namespace mdflux
