#include "options/petsc_session.hpp"

#include <algorithm>
#include <cstdlib>
#include <map>

#include "support/error.hpp"
#include "support/petsc.hpp"
#include "support/text.hpp"
#include "support/world.hpp"

namespace mdflux {
namespace {

using petsc::check;
using Names = std::initializer_list<std::string_view>;

constexpr auto in_environment = "PETSC_OPTIONS or .petscrc: ";
/// PETSc has a -history of its own, which would empty our file as PETSc starts. So it stores ours under this name.
constexpr std::string_view hidden_history = "mdflux_history";
constexpr std::size_t max_options = 200;  // PETSc 3.18 has room for 512, its own included.

/// PETSc's options that it reads late, or only on some paths, so that being unread does not make them unknown.
const std::vector<std::string> read_late{"build_twosided",
                                         "citations",
                                         "debug_terminal",
                                         "debugger_nodes",
                                         "debugger_pause",
                                         "debugger_ranks",
                                         "default_device_type",
                                         "display",
                                         "dm_view",
                                         "get_total_flops",
                                         "info_exclude",
                                         "log_exclude",
                                         "log_exclude_actions",
                                         "log_exclude_objects",
                                         "log_summary",
                                         "log_threshold",
                                         "log_view",
                                         "log_view_gpu_time",
                                         "log_view_memory",
                                         "malloc_coalesce",
                                         "malloc_dump",
                                         "malloc_requested_size",
                                         "malloc_test",
                                         "malloc_view",
                                         "malloc_view_threshold",
                                         "memory_view",
                                         "mpidump",
                                         "noshared",
                                         "nox",
                                         "nox_warning",
                                         "objects_dump",
                                         "options_left",
                                         "options_suppress_deprecated_warnings",
                                         "options_view",
                                         "splitreduction_async",
                                         "ts_monitor",
                                         "ts_view",
                                         "ts_view_solution",
                                         "use_gpu_aware_mpi",
                                         "viewfromoptions",
                                         "x_virtual"};

/// The options of objects that are made after PETSc starts, if at all.
const Names object_prefixes{
    "ao_",           "device_", "dm_", "draw_", "is_",  "ksp_", "mat_", "pc_",      "petscpartitioner_",
    "petscsection_", "random_", "sf_", "snes_", "tao_", "ts_",  "vec_", "vecload_", "vecscatter_",
    "vecstash_",     "viewer_"};

/// A run always has a TS, which reads all of its options but those of other methods and of unused features.
const Names optional_ts_prefixes{
    "ts_adjoint_",    "ts_alpha_",  "ts_arkimex_",      "ts_basicsymplectic_",  "ts_bdf_",        "ts_convergence_",
    "ts_discgrad_",   "ts_eimex_",  "ts_event_",        "ts_fd_color",          "ts_gl_",         "ts_glee_",
    "ts_irk_",        "ts_mimex_",  "ts_monitor_draw_", "ts_monitor_frequency", "ts_monitor_lg_", "ts_monitor_sp_",
    "ts_mprk_",       "ts_pseudo_", "ts_rk_dtratio",    "ts_rk_multirate",      "ts_rosw_",       "ts_theta_",
    "ts_trajectory_", "ts_view_pre"};

/// PETSc would accept these, but the run chooses its own steps, and its kernels compute on idle SIMD lanes too.
const Names not_honoured{"fp_trap",       "ts_adapt_",          "ts_atol",          "ts_eval_times",
                         "ts_final_time", "ts_init_time",       "ts_monitor_error", "ts_rtol",
                         "ts_run_steps",  "ts_save_trajectory", "ts_time_span"};

bool starts_with_any(const std::string& name, Names prefixes) {
  return std::ranges::any_of(prefixes, [&](std::string_view prefix) { return name.starts_with(prefix); });
}

/// As PETSc spells them, with their values: the options that it was given and has not read.
std::vector<Entry> options_left() {
  PetscInt count = 0;
  char** names = nullptr;
  char** values = nullptr;
  check(PetscOptionsLeftGet(nullptr, &count, &names, &values));
  std::vector<Entry> left;
  left.reserve(count);
  for (PetscInt i = 0; i < count; ++i) {
    left.push_back({names[i] == hidden_history ? "history" : names[i],
                    values[i] != nullptr ? std::optional<std::string>(values[i]) : std::nullopt, in_environment});
  }
  check(PetscOptionsLeftRestore(nullptr, &count, &names, &values));
  return left;
}

void clear(const Entry& entry) {
  check(
      PetscOptionsClearValue(nullptr, concat("-", entry.name == "history" ? hidden_history : entry.name).c_str()));
}

bool is_honoured(const Entry& entry) {
  if (entry.name == "history") return entry.value.has_value();  // Without a file it can only mean PETSc's.
  return !starts_with_any(lower_case(entry.name), not_honoured) || entry.value == "none";
}

/// PETSC_OPTIONS and .petscrc may hold options for the user's other programs, so these are not refused there.
void drop_what_is_not_honoured() {
  std::vector<Entry> entries = options_left();
  PetscBool traps = PETSC_FALSE;
  check(PetscOptionsGetBool(nullptr, nullptr, "-fp_trap", &traps, nullptr));
  if (traps == PETSC_TRUE) {
    check(PetscSetFPTrap(PETSC_FP_TRAP_OFF));
    entries.push_back({"fp_trap", {}, in_environment});
  }
  for (const Entry& entry : entries) {
    if (is_honoured(entry)) continue;
    clear(entry);
    world::warn(concat(entry.origin, "-", entry.name, " is ignored, because mdflux cannot honour it"));
  }
}

/// PETSc ignores case, so it would give -let_r the value of -let_R.
void refuse_names_that_petsc_merges(const Catalogue& catalogue) {
  const char* variable = std::getenv("PETSC_OPTIONS");
  std::istringstream words(variable != nullptr ? variable : "");
  std::map<std::string, std::string> spellings;
  for (std::string word; words >> word;) {
    const auto option = word.starts_with('-') ? catalogue.find(word.substr(1)) : std::nullopt;
    if (!option) continue;
    const std::string name = option->form == "FORMULA" ? word.substr(1) : option->name;
    const std::string& first = spellings.try_emplace(lower_case(name), name).first->second;
    if (first != name) {
      refuse("PETSC_OPTIONS: PETSc cannot tell -", first, " from -", name, "; give them in an options file");
    }
  }
}

}  // namespace

PetscSession::PetscSession(std::vector<Entry> entries, const Catalogue& catalogue)
    : catalogue_(catalogue), entries_(std::move(entries)), words_{"mdflux"} {
  known_names_.insert(known_names_.end(), read_late.begin(), read_late.end());
  for (Entry& entry : entries_) {
    entry.name = lower_case(entry.name);
    const auto plain = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
    const bool is_name = !entry.name.empty() && entry.name.size() < 100 && std::ranges::all_of(entry.name, plain);
    if (!is_name || entries_.size() > max_options) report_unknown(entry.name);
    if (!is_honoured(entry)) {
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
  // This also makes the database of options, which the alias needs.
  check(PetscOptionsSetValue(nullptr, "-no_signal_handler", nullptr));
  // PETSc applies an alias as it stores an option, whatever its source, but not as it looks one up.
  check(PetscOptionsSetAlias(nullptr, "-history", concat("-", hidden_history).c_str()));
  check(PetscInitialize(&count, &arguments, nullptr, nullptr));
  drop_what_is_not_honoured();

  for (const std::string& name : unread()) {
    if (!may_be_read_later(name)) report_unknown(name);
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
  refuse_names_that_petsc_merges(catalogue_);
  std::vector<Entry> found;
  for (const Entry& entry : options_left()) {
    const auto option = catalogue_.find(entry.name);
    if (!option || option->name == "help") continue;
    found.push_back(make_entry(entry.name, entry.value, entry.origin, catalogue_));
    clear(entry);
  }
  return found;
}

void PetscSession::check_all_were_read() {
  if (std::exchange(checked_, true)) return;
  for (const std::string& name : unread()) {
    if (!may_be_read_later(name)) continue;  // It was reported at the start.
    if (name.starts_with("ts_") && !starts_with_any(name, optional_ts_prefixes)) {
      report_unknown(name);
    } else {
      world::warn("-" + name + " has no effect on this run");
    }
  }
}

/// Lists the options that nothing has read. All ranks use rank 0's list, since only it reads some options.
std::vector<std::string> PetscSession::unread() const {
  std::string list;
  for (const Entry& entry : options_left()) list += entry.name + "\n";
  world::broadcast(list);

  std::vector<std::string> result;
  std::istringstream lines(lower_case(list));
  for (std::string name; std::getline(lines, name);) {
    if (!catalogue_.find(name) && std::ranges::count(read_late, name) == 0) result.push_back(name);
  }
  return result;
}

bool PetscSession::may_be_read_later(const std::string& name) const {
  if (!starts_with_any(name, object_prefixes)) return false;
  // Every kind of object has these, so -sf_type is no typo for -ts_type, though -dm_grid_x is one for -da_grid_x.
  const bool is_common = starts_with_any(name.substr(name.find('_')), {"_type", "_view", "_monitor"});
  if ((is_common && !name.starts_with("ts_")) || starts_with_any(name, optional_ts_prefixes)) return true;
  return std::ranges::none_of(known_names_,
                              [&](const std::string& known) { return edit_distance(name, known) <= 2; });
}

void PetscSession::report_unknown(const std::string& name) const {
  const std::string message = unknown_option(name, known_names_);
  for (const Entry& entry : entries_) {
    if (entry.name == name) refuse(entry.origin, message);
  }
  // Those places may hold options for the user's other programs.
  world::warn(in_environment + message);
}

}  // namespace mdflux
