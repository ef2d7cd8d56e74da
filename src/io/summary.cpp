#include <nlohmann/json.hpp>
#include <regex>

#include "io/draft.hpp"
#include "io/report.hpp"
#include "support/version.hpp"

namespace mdflux {
namespace {

using Json = nlohmann::ordered_json;

constexpr int format_version = 1;

Json to_json(const MethodFigures& method) {
  Json json{{"method", method.name},
            {"order", method.order},
            {"stages", method.stages},
            {"derivatives", method.derivatives},
            {"arrays", method.arrays},
            {"halo_width", method.halo_width},
            {"halo_axes", method.halo_axes},
            {"stage_reaches", method.stage_reaches},
            {"halo_exchanges_per_step", method.exchanges_per_step},
            {"stability_polynomial", method.stability_polynomial},
            {"cfl_limit", method.cfl_limit}};
  if (method.cfl > 0.0) json.update({{"cfl", method.cfl}, {"cfl_max", method.cfl_max}});
  if (method.cfl_limit_at_shocks > 0.0) json["cfl_limit_shocks"] = method.cfl_limit_at_shocks;
  if (method.cfl_at_shocks > 0.0) json["cfl_shocks"] = method.cfl_at_shocks;
  return json;
}

Json to_json(const RunFigures& run) {
  Json json{{"status", run.status},
            {"time", run.time},
            {"steps", run.steps},
            {"rejected_steps", run.rejected_steps},
            {"ranks", run.ranks},
            {"cells", run.cells},
            {"grid", run.grid},
            {"largest_tile", run.largest_tile},
            {"halo_exchanges_per_step", run.halo_exchanges_per_step},
            {"halo_messages_per_step", run.halo_messages_per_step},
            {"reductions_per_step", run.reductions_per_step},
            {"halo_bytes_per_step", run.halo_bytes_per_step},
            {"solve_seconds", run.solve_seconds},
            {"communication_seconds", run.communication_seconds},
            {"ns_per_cell_step", run.ns_per_cell_step},
            {"peak_memory_bytes", run.peak_memory_bytes},
            {"limited_faces", run.limited_faces},
            {"conservation_drift", run.conservation_drift}};
  for (const auto& [variable, amounts] : run.budget) {
    for (const auto& [name, amount] : amounts) json["budget"][variable][name] = amount;
  }
  if (run.steps_with_shocks) json["steps_with_shocks"] = *run.steps_with_shocks;
  if (run.steps_limited_by_diffusion) json["steps_limited_by_diffusion"] = *run.steps_limited_by_diffusion;
  if (run.budget_start > 0.0) json["budget_start"] = run.budget_start;
  if (!run.regridded.empty()) json["regridded"] = run.regridded;
  for (const auto& [time, what, from, to] : run.changes)
    json["changes"].push_back({{"time", time}, {"what", what}, {"from", from}, {"to", to}});
  if (!run.reason.empty()) json["reason"] = run.reason;
  if (!run.errors.empty()) json["errors"] = run.errors;
  return json;
}

void add_study(Json& json, const std::vector<RunFigures>& runs, Study study) {
  json["convergence_refines"] = study == Study::between_steps ? "dt" : "cells";
  json["convergence_against"] = is_self_convergence(study) ? "self" : "exact";
  const std::size_t first_with_orders = is_self_convergence(study) ? 2 : 1;
  for (std::size_t k = 0; k < runs.size(); ++k) {
    Json entry = to_json(runs[k]);
    if (const auto& dt = runs[k].dt) entry["dt"] = *dt;
    if (!runs[k].differences.empty()) entry["differences"] = runs[k].differences;
    if (k >= first_with_orders) entry["orders"] = runs[k].orders;
    json["convergence"].push_back(entry);
  }
}

}  // namespace

bool is_summary(const std::string& path) {
  return std::regex_search(first_bytes(path, 100),
                           std::regex(R"(^\{\n  "format_version": \d+,\n  "version": "[^"]*",\n  "status": )"));
}

void write_summary(const std::string& path, const std::map<std::string, std::string>& options,
                   const MethodFigures& method, const std::vector<RunFigures>& runs, Study study) {
  Json json{{"format_version", format_version},
            {"version", version},
            {"status", "finished"},
            {"instruction_set", instruction_set},
            {"simd_width", simd_width}};
  json.update(to_json(method));
  if (!runs.empty()) json.update(to_json(runs.back()));
  if (study != Study::none) add_study(json, runs, study);
  json["options"] = options;
  const std::string text = json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
  const std::string label = label_of("the summary", path);
  if (is_stream(path)) return write_to_stream(path, label, text);
  write_atomically(path, label, [&](RawFile& file) { file.write(0, text); });
}

}  // namespace mdflux
