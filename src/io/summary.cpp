#include "io/summary.hpp"

#include <cstring>
#include <filesystem>
#include <fstream>
#include <nlohmann/json.hpp>

#include "io/draft.hpp"
#include "support/error.hpp"
#include "support/version.hpp"

namespace mdflux {
namespace {

using Json = nlohmann::ordered_json;

constexpr int format_version = 1;

/// Such as /dev/stdout, which must be written to and not replaced.
bool is_stream(const std::string& path) {
  std::error_code error;
  return path == "/dev/stdout" || path == "/dev/stderr" || path.starts_with("/dev/fd/") ||
         std::filesystem::is_character_file(path, error);
}

Json to_json(const MethodFigures& method) {
  Json json{{"method", method.name},
            {"order", method.order},
            {"stages", method.stages},
            {"derivatives", method.derivatives},
            {"arrays", method.arrays},
            {"halo_width", method.halo_width},
            {"halo_exchanges_per_step", method.exchanges_per_step},
            {"stability_polynomial", method.stability_polynomial},
            {"cfl_limit", method.cfl_limit}};
  if (method.cfl > 0.0) json.update({{"cfl", method.cfl}, {"cfl_max", method.cfl_max}});
  return json;
}

Json to_json(const RunFigures& run) {
  Json json{{"status", run.status},
            {"time", run.time},
            {"steps", run.steps},
            {"rejected_steps", run.rejected_steps},
            {"ranks", run.ranks},
            {"cells", run.cells},
            {"halo_exchanges_per_step", run.halo_exchanges_per_step},
            {"reductions_per_step", run.reductions_per_step},
            {"halo_bytes_per_step", run.halo_bytes_per_step},
            {"solve_seconds", run.solve_seconds},
            {"communication_seconds", run.communication_seconds},
            {"ns_per_cell_step", run.ns_per_cell_step},
            {"peak_memory_bytes", run.peak_memory_bytes},
            {"limited_faces", run.limited_faces},
            {"conservation_drift", run.conservation_drift}};
  if (!run.reason.empty()) json["reason"] = run.reason;
  if (!run.errors.empty()) json["errors"] = run.errors;
  return json;
}

}  // namespace

void check_summary_writable(const std::string& path) {
  if (!is_stream(path)) Draft(path, "the summary").check_writable();
}

void write_summary(const std::string& path, const std::map<std::string, std::string>& options,
                   const MethodFigures& method, const std::vector<RunFigures>& runs, bool convergence) {
  Json json{
      {"format_version", format_version}, {"version", version}, {"status", "finished"}, {"simd_width", simd_width}};
  json.update(to_json(method));
  if (!runs.empty()) json.update(to_json(runs.back()));
  for (std::size_t k = 0; convergence && k < runs.size(); ++k) {
    json["convergence"].push_back(to_json(runs[k]));
    if (k > 0) json["convergence"].back()["orders"] = observed_orders(runs[k - 1], runs[k]);
  }
  json["options"] = options;

  const Draft draft(path, "the summary");
  const bool stream = is_stream(path);
  std::ofstream file(stream ? path : draft.path(), stream ? std::ios::app : std::ios::trunc);
  file << json.dump(2, ' ', false, Json::error_handler_t::replace) << '\n';
  file.close();
  if (!file) {
    const int error = errno;
    if (!stream) draft.discard();
    fail_on_file("cannot write ", draft.label(), ": ", std::strerror(error));
  }
  if (!stream) draft.publish();
}

}  // namespace mdflux
