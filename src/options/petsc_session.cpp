#include "options/petsc_session.hpp"

#include <algorithm>

#include "support/error.hpp"
#include "support/petsc.hpp"
#include "support/text.hpp"
#include "support/world.hpp"

namespace mdflux {
namespace {

using petsc::check;
using Names = std::initializer_list<std::string_view>;

constexpr std::size_t max_options = 200;  // PETSc 3.18 has room for 512, its own included.

/// PETSc's options that it reads late, or only on some paths, so that being unread does not make them unknown.
const Names read_late{"build_twosided", "citations",    "dm_view",          "get_total_flops",
                      "log_summary",    "log_view",     "log_view_memory",  "malloc_dump",
                      "malloc_view",    "memory_view",  "mpidump",          "nox",
                      "nox_warning",    "objects_dump", "options_left",     "options_view",
                      "ts_monitor",     "ts_view",      "ts_view_solution", "use_gpu_aware_mpi"};

/// The options of objects that are made after PETSc starts.
const Names object_prefixes{"dm_",   "draw_", "ksp_", "mat_",        "pc_",    "sf_",
                            "snes_", "ts_",   "vec_", "vecscatter_", "viewer_"};

/// PETSc would accept these, but the run chooses its own steps, and its kernels compute on idle SIMD lanes too.
const Names not_honoured{"fp_trap",       "ts_adapt_",          "ts_atol",          "ts_eval_times",
                         "ts_final_time", "ts_init_time",       "ts_monitor_error", "ts_rtol",
                         "ts_run_steps",  "ts_save_trajectory", "ts_time_span"};

bool starts_with_any(const std::string& name, Names prefixes) {
  return std::any_of(prefixes.begin(), prefixes.end(),
                     [&](std::string_view prefix) { return name.starts_with(prefix); });
}

}  // namespace

PetscSession::PetscSession(const std::string& program, std::vector<Entry> entries, const Catalogue& catalogue)
    : catalogue_(catalogue), entries_(std::move(entries)), words_{program, "-no_signal_handler"} {
  for (Entry& entry : entries_) {
    entry.name = lower_case(entry.name);
    const auto plain = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
    const bool is_name =
        !entry.name.empty() && entry.name.size() < 100 && std::all_of(entry.name.begin(), entry.name.end(), plain);
    if (!is_name || entries_.size() > max_options) report_unknown(entry.name);
    if (starts_with_any(entry.name, not_honoured) && entry.value != "none") {
      refuse(entry.origin, "-", entry.name,
             " is an option of PETSc's that mdflux cannot honour; -help lists its own");
    }
    words_.push_back("-" + entry.name);
    if (entry.value) words_.push_back(*entry.value);
  }
  for (std::string& word : words_) arguments_.push_back(word.data());
  int count = static_cast<int>(arguments_.size());
  arguments_.push_back(nullptr);
  char** arguments = arguments_.data();
  petsc::keep_errors();
  check(PetscInitialize(&count, &arguments, nullptr, nullptr));

  for (const std::string& name : unread()) {
    if (!starts_with_any(name, object_prefixes) || edit_distance(name, nearest_to(name)) <= 2) report_unknown(name);
  }
}

PetscSession::~PetscSession() {
  try {
    check(PetscFinalize());
  } catch (const std::exception& error) {
    world::warn(error.what());
  }
}

std::vector<Entry> PetscSession::environment() const {
  std::vector<Entry> found;
  for (const Option& option : catalogue_.options()) {
    const char* value = nullptr;
    PetscBool given = PETSC_FALSE;
    check(PetscOptionsFindPair(nullptr, nullptr, ("-" + option.name).c_str(), &value, &given));
    if (given == PETSC_FALSE || option.name == "help") continue;
    found.push_back(make_entry(option.name, value != nullptr ? std::optional<std::string>(value) : std::nullopt,
                               "PETSC_OPTIONS or .petscrc: ", catalogue_));
    check(PetscOptionsClearValue(nullptr, ("-" + option.name).c_str()));
  }
  return found;
}

void PetscSession::check_all_were_read() {
  if (std::exchange(checked_, true)) return;
  for (const std::string& name : unread()) {
    if (!starts_with_any(name, object_prefixes) || edit_distance(name, nearest_to(name)) <= 2) continue;
    // A run always has a TS, but perhaps none of the other objects.
    if (name.starts_with("ts_")) {
      report_unknown(name);
    } else {
      world::warn("-" + name + " has no effect on this run");
    }
  }
}

/// By rank 0's account, since it alone reads some options.
std::vector<std::string> PetscSession::unread() const {
  PetscInt count = 0;
  char** names = nullptr;
  char** values = nullptr;
  check(PetscOptionsLeftGet(nullptr, &count, &names, &values));
  std::string list = joined({names, names + count}, "\n");
  check(PetscOptionsLeftRestore(nullptr, &count, &names, &values));
  world::broadcast(list);

  std::vector<std::string> result;
  std::istringstream lines(lower_case(list));
  for (std::string name; std::getline(lines, name);) {
    if (catalogue_.find(name) == nullptr &&
        std::find(read_late.begin(), read_late.end(), name) == read_late.end()) {
      result.push_back(name);
    }
  }
  return result;
}

std::string PetscSession::nearest_to(const std::string& name) const {
  std::vector<std::string> known;
  for (const Option& option : catalogue_.options()) known.push_back(option.name);
  known.insert(known.end(), read_late.begin(), read_late.end());
  const auto distance = [start = name.substr(0, 100)](const std::string& other) {
    const bool is_part = start.size() > 3 && other.find(start) != std::string::npos;
    return is_part ? 2 : edit_distance(start, lower_case(other));
  };
  return *std::min_element(known.begin(), known.end(),
                           [&](const auto& a, const auto& b) { return distance(a) < distance(b); });
}

void PetscSession::report_unknown(const std::string& name) const {
  const std::string message = concat(
      name.starts_with("da_") || name.starts_with("ts_") ? "neither mdflux nor PETSc uses " : "unknown option ",
      in_quotes("-" + name), "; the nearest is -", nearest_to(name), ", and -help lists them all");
  for (const Entry& entry : entries_) {
    if (entry.name == name) refuse(entry.origin, message);
  }
  // Those places may hold options for the user's other programs.
  world::warn("PETSC_OPTIONS or .petscrc: " + message);
}

}  // namespace mdflux
