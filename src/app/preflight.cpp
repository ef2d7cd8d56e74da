#include "app/preflight.hpp"

#include <cmath>
#include <iomanip>

#include "checks/equation_check.hpp"
#include "checks/typical_states.hpp"
#include "io/checksum.hpp"
#include "io/draft.hpp"
#include "io/output.hpp"
#include "settings/mesh.hpp"
#include "setup/physics.hpp"
#include "solver/arrays.hpp"
#include "support/error.hpp"
#include "support/memory.hpp"
#include "support/text.hpp"
#include "support/world.hpp"
#include "table/table_data.hpp"

namespace mdflux {
namespace {

struct NamedFile {
  std::string option;
  std::string path;
};

/// The files and the folder that the options ask for.
std::vector<NamedFile> written_files(const Files& files, int dimensions) {
  std::vector<NamedFile> written{{"output", files.output}};
  if (!files.output.empty()) written.push_back({"output", frames_folder_of(files.output)});
  if (!files.output.empty() && dimensions > 1) written.push_back({"output", xdmf_of(files.output)});
  written.insert(written.end(), {{"history", files.history.path},
                                 {"checkpoint", files.checkpoint},
                                 {"summary", files.summary},
                                 {"output_raster", files.raster}});
  return written;
}

/// `also_wrong` has the endings that do not suit this format, though they suit another of ours.
void warn_of_extension(const NamedFile& file, const std::string& format, const std::string& also_wrong) {
  const std::string wrong =
      concat(" .tsv .xls .xlsx .xml .xdmf .xmf .vtk .vti .vtr .vts .vtu .pvd .plt .silo",
             " .npy .npz .pkl .mat .fits .parquet .zip .gz .png .jpg .jpeg .gif .svg .pdf .mp4 ", also_wrong, " ");
  const std::string ending = lower_case(std::filesystem::path(file.path).extension().string());
  if (wrong.find(concat(" ", ending, " ")) == std::string::npos) return;
  world::warn(concat("-", file.option, " ", in_quotes(file.path), " will hold ", format, ", whatever its ending",
                     file.option == "output" && ending == ".csv" ? "; mdflux-plot turns an output into CSV" : ""));
}

void check_distinct(const NamedFile& written, const NamedFile& other) {
  if (written.path.empty() || other.path.empty() || !same_file(written.path, other.path)) return;
  if (is_stream(written.path) && is_stream(other.path)) return;
  refuse("-", written.option, " ", in_quotes(written.path), " would overwrite the file of -", other.option, ", ",
         in_quotes(other.path));
}

/// Unlike an HDF5 file, a text file may be a stream.
void check_text_writable(const std::string& what, const std::string& path) {
  if (path.empty()) return;
  is_stream(path) ? write_to_stream(path, label_of(what, path), "") : check_writable(what, path);
}

/// A run deletes older runs' files from its folder of frames.
void check_not_a_frame(const TableFile& table, const std::string& output) {
  if (output.empty() || !same_file(std::filesystem::path(table.path).parent_path(), frames_folder_of(output)))
    return;
  refuse("-output ", in_quotes(output), " would replace the folder that holds the file of -", table.option, ", ",
         in_quotes(table.path));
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

RunConditions conditions_of(const Settings& settings, Solver& solver) {
  const Problem& problem = settings.problem();
  const StepRule& rule = settings.method.rule;
  const double dt = std::min(solver.limits().tightest().dt, settings.stopping.time);
  RunConditions run{.has_central_flux = rule.at_shocks.has_value(),
                    .diffuses = problem.diffusivities.has_value(),
                    .is_driven = problem.is_driven()};
  for (int axis = 0; axis < problem.domain.dimensions; ++axis) {
    const Interval& interval = problem.domain.axes[axis];
    run.has_wall[axis] = is_closed(interval.left) || is_closed(interval.right);
    // A limiter can hold a step that is just beyond the limit of linear stability.
    if (!rule.fixed_dt && rule.cfl_limit > 0.0)
      run.unstable_speed[axis] = 1.5 * rule.cfl_limit * solver.system().grid().axes[axis].dx() / dt;
  }
  return run;
}

}  // namespace

void check_files(const Files& files, const CommandLine& line, int dimensions) {
  const NamedFile restart{"restart", files.restart};
  std::vector<NamedFile> taken;
  for (const std::string& path : line.files) taken.emplace_back() = {"options_file", path};
  for (const TableFile& table : files.tables) taken.push_back({table.option, table.path});
  world::on_root([&] {
    for (const TableFile& table : files.tables) check_not_a_frame(table, files.output);
    for (const NamedFile& file : written_files(files, dimensions)) {
      // A run that goes on from a checkpoint may replace it with a later one.
      if (file.option != "checkpoint" || !same_file(file.path, restart.path)) check_distinct(file, restart);
      for (const NamedFile& other : taken) check_distinct(file, other);
      taken.push_back(file);
    }
    if (!files.output.empty()) check_output_writable(files.output, dimensions);
    check_text_writable("the history", files.history.path);
    if (!files.checkpoint.empty()) check_writable("the checkpoint", files.checkpoint);
    if (!files.raster.empty()) check_writable("the raster", files.raster);
    check_text_writable("the summary", files.summary);
  });
  for (const NamedFile& file : {NamedFile{"output", files.output}, {"checkpoint", files.checkpoint}}) {
    warn_of_extension(file, "HDF5", ".csv .json .yaml .yml .txt .opts");
  }
  warn_of_extension({"summary", files.summary}, "JSON", ".csv .h5 .hdf5 .hdf .nc");
  warn_of_extension({"output_raster", files.raster}, "a GeoTIFF", ".asc .csv .json .h5 .hdf5 .nc");
  warn_of_extension({"history", files.history.path}, "CSV", ".json .h5 .hdf5 .hdf .nc");
}

void check_viewer_files(const CommandLine& line) {
  world::on_root([&] {
    for (const Entry& entry : line.others) {
      const NamedFile file{entry.name, viewer_file(entry)};
      if (file.path.empty()) continue;
      for (const std::string& path : line.files) check_distinct(file, {"options_file", path});
      for (const Entry& other : line.ours) {
        const std::string path = other.value.value_or("");
        const bool is_table = other.name.starts_with(table_option.prefix());
        check_distinct(file, {other.name, is_table ? TableSource::named(path).path : path});
        if (other.name != "output" || path.empty()) continue;
        for (const auto& beside : {frames_folder_of(path), xdmf_of(path)})
          check_distinct(file, {other.name, beside});
      }
      check_writable("the file of -" + entry.name, file.path);
    }
  });
}

std::list<FileLock> lock_files(const Files& files) {
  std::list<FileLock> locks;
  world::on_root([&] {
    for (const NamedFile& file :
         {NamedFile{"output", files.output}, {"history", files.history.path}, {"checkpoint", files.checkpoint}}) {
      if (!file.path.empty() && !is_stream(file.path))
        locks.emplace_back(file.path, label_of("the " + file.option, file.path));
    }
    for (const NamedFile& file : written_files(files, max_dimensions)) {
      if (!file.path.empty() && !is_stream(file.path)) remove_drafts_of(file.path);
    }
  });
  return locks;
}

void warn_if_libm_differs() {
  if (world::ranks() == 1) return;
  // Two versions of a function differ for about one argument in a thousand.
  constexpr int samples = 10'000;
  Checksum checksum;
  for (int k = 0; k < samples; ++k) {
    const double x = 10.0 * (k + 1) / samples;
    for (Index place = 6 * Index{k};
         const double y : {std::sin(x), std::cos(x), std::atan(x), std::exp(x), std::log(x), std::pow(x, 1.4)})
      checksum.add(place++, y);
  }
  const auto mine = static_cast<double>(checksum.value() >> 12);
  if (!world::any(mine != world::max(mine))) return;
  world::warn(
      "the C library's sin, exp or pow rounds differently on some nodes, so the last bits of the result may depend "
      "on which node has which cells; ask for nodes of one kind");
}

void check_room(const Settings& settings, const Mesh& mesh) {
  const Scheme& scheme = settings.method.scheme;
  const Model& model = *settings.problem().model;
  const bool refines_mesh = settings.study == Study::against_exact || settings.study == Study::between_meshes;
  const std::string size = describe_mesh(mesh.cells, scheme.dimensions, refines_mesh);
  Box largest;
  for (int axis = 0; axis < max_dimensions; ++axis)
    largest.end[axis] = (mesh.cells[axis] + mesh.ranks[axis] - 1) / mesh.ranks[axis];

  const Layout layout = scheme.layout(model.description().size());
  const int buffers = settings.files.output.empty() && settings.files.restart.empty()
                          ? 0
                          : std::max(layout.modes, layout.modal ? 4 : 1);
  const std::optional<MapPlan>& maps = settings.files.maps;
  // A comparison holds this run's solution, the one before, and the cells that it fetches.
  const int compared = is_self_convergence(settings.study) ? 3 * layout.rows() : 0;
  const double needed =
      world::sum_on_node(Arrays::bytes(model.description(), scheme, largest) +
                         static_cast<double>(largest.count() * (buffers + compared + (maps ? maps->rows : 0) +
                                                                2 * std::ssize(settings.files.means.measures))) *
                             sizeof(double));
  world::together([&] {
    if (const double available = available_bytes(); needed > available) {
      refuse(size, " need ", std::setprecision(3), needed / 1e9, " GB of memory on a node that has ",
             available / 1e9, " GB free");
    }
  });
  if (settings.files.checkpoint.empty()) return;
  const Index values = Box{{}, mesh.cells}.count() * (layout.rows() + (maps ? maps->saved_rows : 0));
  world::on_root(
      [&] { check_writable("the checkpoint", settings.files.checkpoint, values * Index{sizeof(double)}); });
}

void warn_of_unusable_members(const Description& equation) {
  for (const auto& [name, expected] : equation.unusable_members)
    world::warn(concat(equation.name, ": going on without the member `", name, "`, which must be ", expected));
}

void check_equation(const Settings& settings, Solver& solver) {
  Discretization& system = solver.system();
  if (!physics_of(system.model())->needs_check()) return;
  const std::vector<Point> data = typical_states(system.grid(), system.layout(), system.solution());
  RunConditions run = conditions_of(settings, solver);
  run.coefficient_jumps = coefficient_jumps(system.model(), system.grid(), system.solution());
  world::on_root([&] {
    const EquationVerdict verdict = judge_equation(system.model(), data, run);
    if (!verdict.refusal.empty()) refuse(verdict.refusal);
    for (const std::string& warning : verdict.warnings) world::warn(warning);
  });
}

}  // namespace mdflux
