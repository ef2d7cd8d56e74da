// The files that a run reads and writes.
#pragma once

#include "settings/history.hpp"
#include "settings/stopping.hpp"
#include "settings/tables.hpp"
#include "setup/physics.hpp"

namespace mdflux {

inline const Option output_option{"output", "FILE", "", "write the solution, in HDF5"};
inline const Option means_start_option{"output_means_start", "TIME", "",
                                       "from this time on; by default from the start"};
inline const Option summary_option{"summary", "FILE", "", "write the run's figures, in JSON"};
inline const Option restart_option{"restart", "FILE", "", "go on from a checkpoint, with its settings",
                                   Role::passing};

/// The averages over time that the output holds.
struct MeanSettings {
  std::vector<Measure> measures;
  std::optional<double> start;
  std::vector<std::string> premises;  ///< The options that give them their meaning.
  bool go_on = false;                 ///< Whether the checkpoint of a restart has the same ones.
};

/// A name is empty if that file is not wanted.
struct Files {
  std::string output;
  std::int64_t frames = 1;                   ///< After the initial one. The last is at the end time.
  std::vector<double> frame_times;           ///< Of the others. Empty if they are evenly spaced.
  std::vector<Measure> output_variables;     ///< Empty for all the equation's variables.
  std::vector<std::string> output_premises;  ///< The options that give those their meaning.
  std::optional<MapPlan> maps;
  std::string raster;                  ///< A GeoTIFF of those.
  CoordinateSystem coordinate_system;  ///< For that. Only rank 0 knows it.
  MeanSettings means;
  HistorySettings history;
  std::string summary;
  std::string checkpoint;
  std::int64_t checkpoint_steps = 0;
  std::string restart;
  std::string earlier_output;  ///< Of the run that is being restarted, if this one continues it.
  std::vector<TableFile> tables;

  /// All that any file holds.
  [[nodiscard]] std::vector<Measure> measures() const;
};

std::vector<Option> file_options(const Models& models);
Files read_files(Options& options, const Models& models, const Problem& problem, const Stopping& stopping);

}  // namespace mdflux
