#include "io/report.hpp"

#include <iomanip>

#include "support/error.hpp"
#include "time/tableau.hpp"

namespace mdflux {
namespace {

template <class... Parts>
std::string line(const std::string& name, const Parts&... parts) {
  return concat("  ", std::left, std::setw(22), name, std::setprecision(3), parts..., "\n");
}

std::string polynomial_text(const std::vector<double>& coefficients) {
  std::string text = "1";
  for (std::size_t k = 1; k < coefficients.size(); ++k) {
    if (coefficients[k] == 0.0) continue;
    text +=
        concat(coefficients[k] < 0.0 ? " - " : " + ", std::abs(coefficients[k]), " z", k > 1 ? concat("^", k) : "");
  }
  return text;
}

int width_of(const std::string& norm, const std::string& variable) {
  return std::max(20, static_cast<int>(norm.size() + variable.size()) + 3);
}

std::string table_entry(const Errors& figures, const std::string& variable, const std::string& norm,
                        std::ios_base& (*notation)(std::ios_base&)) {
  if (!figures.contains(variable) || !figures.at(variable).contains(norm)) return "-";
  return concat(notation, std::setprecision(2), figures.at(variable).at(norm));
}

/// One variable's errors or differences, with a row for each run and two columns for each of the `norms`.
std::string convergence_table(const std::vector<RunFigures>& runs, Errors RunFigures::*figures,
                              const std::string& variable, const std::map<std::string, double>& norms) {
  std::ostringstream text;
  text << "\n" << std::setw(10) << (runs[0].dt ? "dt" : runs[0].grid.size() > 1 ? "cells in x" : "cells");
  for (const auto& [norm, unused] : norms)
    text << std::setw(width_of(norm, variable)) << concat(norm, " ", variable) << std::setw(7) << "order";
  for (const RunFigures& run : runs) {
    text << "\n" << std::setw(10) << (run.dt ? concat(std::setprecision(4), *run.dt) : concat(run.grid[0]));
    for (const auto& [norm, unused] : norms) {
      text << std::setw(width_of(norm, variable)) << table_entry(run.*figures, variable, norm, std::scientific)
           << std::setw(7) << table_entry(run.orders, variable, norm, std::fixed);
    }
  }
  return text.str() + "\n";
}

}  // namespace

std::string method_report(const MethodFigures& method, int dimensions) {
  return concat(method.name, " with ", method.space, "\n",
                line("order", method.order, method.order == highest_order_checked ? " or more" : ""),
                line("stages", method.stages), line("derivatives", method.derivatives),
                line("arrays kept", method.arrays), line("halo width", method.halo_width),
                line("exchanges per step", method.exchanges_per_step),
                line("stability polynomial", polynomial_text(method.stability_polynomial)),
                line("linear CFL limit", method.cfl_limit, dimensions > 1 ? " for the sum over the axes" : ""),
                method.cfl > 0.0 ? line("CFL in use", method.cfl, dimensions > 1 ? " on the fastest axis" : "",
                                        ", retried above ", method.cfl_max)
                                 : "",
                method.cfl_limit_at_shocks > 0.0 ? line("limit at shocks", method.cfl_limit_at_shocks) : "",
                method.cfl_at_shocks > 0.0 ? line("CFL at shocks", method.cfl_at_shocks) : "");
}

std::string run_report(const RunFigures& run) {
  std::string text = concat(run.status, " at t = ", run.time, " after ", run.steps, " steps",
                            run.rejected_steps > 0 ? concat(" and ", run.rejected_steps, " rejected") : "",
                            run.reason.empty() ? "" : ": " + run.reason, "\n");
  text +=
      line("time", run.solve_seconds, " s, ", std::setprecision(4), run.ns_per_cell_step, " ns per cell and step");
  text += line("each step", run.halo_exchanges_per_step, " exchanges, ", run.reductions_per_step, " reductions, ",
               std::setprecision(9), run.halo_bytes_per_step, " bytes");
  if (run.limited_faces > 0) text += line("positivity", run.limited_faces, " faces limited");
  if (run.steps_with_shocks) text += line("shock sensor", "acted in ", *run.steps_with_shocks, " steps");
  if (run.steps_limited_by_diffusion > 0)
    text += line("diffusion", "limited ", *run.steps_limited_by_diffusion, " steps");
  double drift = 0.0;
  for (const auto& [variable, value] : run.conservation_drift) drift = std::max(drift, value);
  text += line("conservation drift", drift);
  for (const auto& [variable, norms] : run.errors) {
    std::string values;
    for (const auto& [norm, error] : norms) {
      values += concat(values.empty() ? "" : "  ", norm, " ", std::scientific, std::setprecision(2), error);
    }
    text += line("error of " + variable, values);
  }
  return text;
}

std::string convergence_report(const MethodFigures& method, const std::vector<RunFigures>& runs, Study study) {
  const bool is_self = is_self_convergence(study);
  std::string text;
  if (is_self) {
    text =
        concat("\nSelf-convergence", study == Study::between_steps ? " in time" : ", as no exact solution is known",
               ": each row has the difference from the run before it.\n");
  }
  for (const auto& [variable, norms] : is_self ? runs.back().differences : runs.front().errors)
    text += convergence_table(runs, is_self ? &RunFigures::differences : &RunFigures::errors, variable, norms);
  if (study == Study::between_steps && method.derivatives > 1) {
    text +=
        concat("\n", method.name, " takes the flux's time derivatives from the mesh, so a part of the error in ",
               "space is proportional to dt.\nWhere that part leads, the order tends to 1. A finer mesh, or ",
               "longer steps, bring out the order in time.\n");
  }
  return text;
}

std::string duration_text(double seconds) {
  const auto whole = static_cast<std::int64_t>(std::min(seconds, 1e15));
  if (whole < 60) return concat(whole, " s");
  if (whole < 3600) return concat(whole / 60, " min ", std::setfill('0'), std::setw(2), whole % 60, " s");
  return concat(whole / 3600, " h ", std::setfill('0'), std::setw(2), whole / 60 % 60, " min");
}

}  // namespace mdflux
