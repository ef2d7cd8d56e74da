#include "io/report.hpp"

#include <iomanip>

#include "support/error.hpp"
#include "time/order.hpp"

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

}  // namespace

std::string method_report(const MethodFigures& method) {
  return concat(method.name, " with ", method.space, "\n",
                line("order", method.order, method.order == highest_order_checked ? " or more" : ""),
                line("stages", method.stages), line("derivatives", method.derivatives),
                line("arrays kept", method.arrays), line("halo width", method.halo_width),
                line("exchanges per step", method.exchanges_per_step),
                line("stability polynomial", polynomial_text(method.stability_polynomial)),
                line("linear CFL limit", method.cfl_limit),
                method.cfl > 0.0 ? line("CFL in use", method.cfl, ", retried above ", method.cfl_max) : "");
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

std::string convergence_report(const std::vector<RunFigures>& runs) {
  std::ostringstream text;
  for (const auto& [variable, norms] : runs.front().errors) {
    text << "\n" << std::setw(10) << "cells";
    for (const auto& [norm, error] : norms) {
      text << std::setw(20) << concat(norm, " ", variable) << std::setw(7) << "order";
    }
    for (std::size_t k = 0; k < runs.size(); ++k) {
      Errors errors = runs[k].errors;
      Errors orders = k > 0 ? observed_orders(runs[k - 1], runs[k]) : Errors{};
      text << "\n" << std::setw(10) << runs[k].cells << std::setprecision(2);
      for (const auto& [norm, first_error] : norms) {
        text << std::setw(20)
             << (errors[variable].contains(norm)
                     ? concat(std::scientific, std::setprecision(2), errors[variable][norm])
                     : "-");
        text << std::setw(7)
             << (orders[variable].contains(norm) ? concat(std::fixed, std::setprecision(2), orders[variable][norm])
                                                 : "-");
      }
    }
    text << "\n";
  }
  return text.str();
}

std::string duration_text(double seconds) {
  const auto whole = static_cast<std::int64_t>(std::min(seconds, 1e15));
  if (whole < 60) return concat(whole, " s");
  if (whole < 3600) return concat(whole / 60, " min ", std::setfill('0'), std::setw(2), whole % 60, " s");
  return concat(whole / 3600, " h ", std::setfill('0'), std::setw(2), whole / 60 % 60, " min");
}

}  // namespace mdflux
