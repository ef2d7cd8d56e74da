#include "app/preflight.hpp"

#include <fstream>
#include <iomanip>

#include "io/draft.hpp"
#include "io/summary.hpp"
#include "support/error.hpp"
#include "support/text.hpp"
#include "support/world.hpp"

namespace mdflux {
namespace {

struct NamedFile {
  std::string option;
  std::string path;
};

/// The number after `key` in a file of the kernel's, or infinity.
double number_in(const std::string& path, const std::string& key = "") {
  std::ifstream file(path);
  std::string word;
  while (!key.empty() && file >> word && word != key) {
  }
  double number = 0.0;
  return file >> number ? number : std::numeric_limits<double>::infinity();
}

/// On this node, within the limits of the control groups in which a batch system puts a job.
double available_bytes() {
  double bytes = 1024.0 * number_in("/proc/meminfo", "MemAvailable:");
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    if (!line.starts_with("0::")) continue;
    for (std::string group = line.substr(3) + "/"; group.find('/') != std::string::npos;) {
      group.erase(group.rfind('/'));
      bytes = std::min(bytes, number_in("/sys/fs/cgroup" + group + "/memory.max"));
    }
  }
  return bytes;
}

void check_distinct(const NamedFile& written, const NamedFile& other) {
  if (written.path.empty() || other.path.empty()) return;
  for (const char* ending : {"", ".part", ".swap"}) {
    if (!same_file(written.path + ending, other.path) && !same_file(written.path, other.path + ending)) continue;
    refuse("-", written.option, " ", in_quotes(written.path), " would overwrite the file of -", other.option, ", ",
           in_quotes(other.path));
  }
}

/// A viewer is written type:file:format.
std::string viewer_file(const Entry& entry) {
  std::istringstream parts(entry.value.value_or(""));
  std::string type;
  std::string file;
  std::getline(std::getline(parts, type, ':'), file, ':');
  const bool to_file = type.empty() || type == "ascii" || type == "binary" || type == "hdf5";
  const bool is_viewer =
      entry.name.find("view") != std::string::npos || entry.name.find("monitor") != std::string::npos;
  return is_viewer && to_file && file != "stdout" && file != "stderr" && !file.starts_with("/dev/") ? file : "";
}

}  // namespace

void check_files(const Files& files, const CommandLine& line) {
  const NamedFile restart{"restart", files.restart};
  std::vector<NamedFile> taken;
  for (const std::string& path : line.files) taken.emplace_back() = {"options_file", path};
  world::on_root([&] {
    for (const NamedFile& file :
         {NamedFile{"output", files.output}, {"checkpoint", files.checkpoint}, {"summary", files.summary}}) {
      // A run that goes on from a checkpoint may replace it with a later one.
      if (file.option != "checkpoint" || !same_file(file.path, restart.path)) check_distinct(file, restart);
      for (const NamedFile& other : taken) check_distinct(file, other);
      taken.push_back(file);
    }
    if (!files.output.empty()) Draft(files.output, "the output").check_writable();
    if (!files.checkpoint.empty()) Draft(files.checkpoint, "the checkpoint").check_writable();
    if (!files.summary.empty()) check_summary_writable(files.summary);
  });
}

void check_viewer_files(const CommandLine& line) {
  world::on_root([&] {
    for (const Entry& entry : line.others) {
      const NamedFile file{entry.name, viewer_file(entry)};
      if (file.path.empty()) continue;
      for (const std::string& path : line.files) check_distinct(file, {"options_file", path});
      for (const Entry& other : line.ours) check_distinct(file, {other.name, other.value.value_or("")});
      Draft(file.path, "the file of -" + entry.name).check_writable();
    }
  });
}

void check_grid(const Settings& settings, Index cells) {
  const Scheme& scheme = settings.method.scheme;
  const Grid grid(settings.problem.domain, cells, world::rank(), world::ranks());
  const std::string size = concat(cells, " cells (", settings.convergence ? "-convergence" : "-da_grid_x", ")");
  if (cells / world::ranks() < scheme.halo_width()) {
    refuse(size, " are too few for ", world::ranks(), world::ranks() == 1 ? " rank" : " ranks",
           ": each needs its halo's width of ", scheme.halo_width(), ", so ", scheme.halo_width() * world::ranks(),
           " in all", scheme.halo == HaloMode::step ? "; -halo stage needs fewer" : "");
  }
  if (grid.dx() < std::max(1e-14 * std::max(abs(grid.domain.lower), abs(grid.domain.upper)), 1e-300)) {
    refuse(size, " are too narrow to tell apart on this -domain");
  }

  const Layout layout = scheme.layout(settings.problem.model->variables());
  const int buffers = settings.files.output.empty() && settings.files.restart.empty()
                          ? 0
                          : std::max(layout.modes, layout.modal ? 4 : 1);
  const double needed = world::sum_on_node(static_cast<double>(grid.owned) *
                                           (scheme.arrays() * layout.rows() + buffers) * sizeof(double));
  world::together([&] {
    if (const double available = available_bytes(); needed > available) {
      refuse(size, " need ", std::setprecision(3), needed / 1e9, " GB of memory on a node that has ",
             available / 1e9, " GB free");
    }
  });
  if (settings.files.checkpoint.empty()) return;
  world::on_root([&] {
    Draft(settings.files.checkpoint, "the checkpoint").check_writable(cells * layout.rows() * sizeof(double));
  });
}

}  // namespace mdflux
