// Figures as text for a person.
#pragma once

#include "io/figures.hpp"

namespace mdflux {

std::string method_report(const MethodFigures& method, int dimensions);
std::string run_report(const RunFigures& run);
std::string convergence_report(const MethodFigures& method, const std::vector<RunFigures>& runs, Study study);

/// Such as "2 h 05 min".
std::string duration_text(double seconds);

/// Whether the file starts as a summary does.
bool is_summary(const std::string& path);

/// The last run's figures stand at the top level. A convergence study lists every run as well.
void write_summary(const std::string& path, const std::map<std::string, std::string>& options,
                   const MethodFigures& method, const std::vector<RunFigures>& runs, Study study);

}  // namespace mdflux
