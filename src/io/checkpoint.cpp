#include "io/checkpoint.hpp"

#include <algorithm>

#include "io/write_together.hpp"
#include "setup/scales.hpp"
#include "support/error.hpp"
#include "support/text.hpp"
#include "support/world.hpp"

namespace mdflux {
namespace {

using hdf5::File;

constexpr auto format_name = "mdflux checkpoint";
// Version 3 is for runs that a restart has changed, and version 2 for 2D, 3D, driven runs, maps and means. Other
// runs write version 1.
constexpr int newest_format_version = 3;

std::string checkpoint_label(const std::string& path) { return label_of("the checkpoint", path); }
File open_checkpoint(const std::string& path) { return {path, checkpoint_label(path)}; }

/// The one list of what /progress holds, in its order. Counts are exact as doubles.
template <class Visit>
void for_each_number(Progress& progress, Point& entered, const SolutionView& solution, Visit visit) {
  for (double* number : {&progress.time, &progress.time_error, progress.speed.data(), &progress.last_frame_time}) {
    visit(*number);
  }
  for (std::int64_t* count : {&progress.steps, &progress.rejected_steps, &progress.frames,
                              &progress.last_frame_checksum, &progress.limited}) {
    visit(*count);
  }
  for (Point* point : {&progress.initial.sum, &progress.initial.size, &entered}) {
    for (int v = 0; v < solution.layout.variables; ++v) visit((*point)[v]);
  }
  for (int axis = 1; axis < solution.box.dimensions; ++axis) visit(progress.speed[axis]);
  if (!progress.guards) return;
  Guards& guards = *progress.guards;
  std::vector<double> measured = as_maxima(guards.measured, solution.layout.variables);
  for (double& number : measured) visit(number);
  guards.measured = from_maxima(measured, solution.layout.variables);
  for (double* number : {&guards.speed_when_measured, &guards.source_rate, &guards.longest_step}) visit(*number);
}

std::vector<double> as_numbers(Progress progress, const SolutionView& solution) {
  std::vector<double> numbers;
  Point entered = progress.entered_before + progress.budget.entered();
  for_each_number(progress, entered, solution,
                  [&](auto number) { numbers.push_back(static_cast<double>(number)); });
  return numbers;
}

/// What /budget holds: when the budget began, what had entered until then, and the digits of its sums.
std::vector<double> budget_numbers(const Progress& progress, const SolutionView& solution) {
  std::vector<double> numbers{progress.budget_start};
  std::copy_n(progress.entered_before.begin(), solution.layout.variables, std::back_inserter(numbers));
  for (const std::int64_t digit : ExactSum::to_digits(progress.budget.sums()))
    numbers.push_back(static_cast<double>(digit));
  return numbers;
}

/// The arguments are those of `Checksum::add`.
template <class... Data>
std::int64_t signed_checksum(const Data&... data) {
  Checksum checksum;
  checksum.add(data...);
  return static_cast<std::int64_t>(checksum.value());
}

void read_budget(const File& file, const SolutionView& solution, Progress& progress) {
  const auto numbers = file.read("budget", {{0}, {budget_numbers(progress, solution).size()}});
  if (file.integer_attribute("budget_checksum") != signed_checksum(0U, numbers))
    fail_on_file(file.label(), " is damaged: its budget fails its checksum");
  progress.budget_start = numbers[0];
  std::copy_n(numbers.begin() + 1, solution.layout.variables, progress.entered_before.begin());
  const std::vector<std::int64_t> digits(numbers.begin() + 1 + solution.layout.variables, numbers.end());
  if (world::rank() == 0) ExactSum::from_digits(digits, progress.budget.sums());
}

void write_text(File& file, const std::string& name, const std::string& text) {
  file.set_attribute(name, text);
  file.set_attribute(name + "_checksum", signed_checksum(text));
}

std::string read_text(const File& file, const std::string& name, const std::string& damage) {
  std::string text = file.text_attribute(name);
  if (file.integer_attribute(name + "_checksum") != signed_checksum(text))
    fail_on_file(file.label(), " is damaged: ", damage);
  return text;
}

/// Only a run with the central flux has this attribute.
void write_sensing(File& file, const Sensing& sensing) {
  if (sensing.crossing_rate == 0.0 && sensing.steps_with_shocks == 0 && sensing.short_until == 0) return;
  write_text(file, "sensing",
             concat(exact_text(sensing.crossing_rate), " ", sensing.short_until, " ", sensing.steps_with_shocks));
}

Sensing read_sensing(const File& file) {
  Sensing sensing;
  if (!file.has_attribute("sensing")) return sensing;
  std::istringstream(read_text(file, "sensing", "its sensor's state fails its checksum")) >>
      sensing.crossing_rate >> sensing.short_until >> sensing.steps_with_shocks;
  return sensing;
}

/// Only a run with diffusion has this attribute.
void write_diffusing(File& file, const Diffusing& diffusing) {
  if (diffusing.diffusivity == 0.0 && diffusing.limited_steps == 0) return;
  write_text(file, "diffusing", concat(exact_text(diffusing.diffusivity), " ", diffusing.limited_steps));
}

Diffusing read_diffusing(const File& file) {
  Diffusing diffusing;
  if (!file.has_attribute("diffusing")) return diffusing;
  std::istringstream(read_text(file, "diffusing", "its diffusivity fails its checksum")) >> diffusing.diffusivity >>
      diffusing.limited_steps;
  return diffusing;
}

/// A change takes four lines. Only a run that has one has these attributes.
void write_changes(File& file, const std::vector<Change>& changes, const Progress& progress, int variables) {
  if (changes.empty()) return;
  std::string lines;
  for (const auto& [time, what, from, to] : changes)
    lines += concat(exact_text(time), "\n", what, "\n", from, "\n", to, "\n");
  write_text(file, "changes", lines);
  std::vector<std::string> numbers;
  std::ranges::transform(std::span(progress.regridded).first(variables), std::back_inserter(numbers), exact_text);
  std::ranges::transform(progress.passenger_bounds, std::back_inserter(numbers), exact_text);
  write_text(file, "changed", joined(numbers, " "));
}

void read_changed(const File& file, int variables, Progress& progress) {
  if (!file.has_attribute("changed")) return;
  std::istringstream numbers(read_text(file, "changed", "its changes fail their checksum"));
  for (int k = 0; k < variables; ++k) numbers >> progress.regridded[k];
  for (double bound = 0.0; numbers >> bound;) progress.passenger_bounds.push_back(bound);
}

std::int64_t checksum_of(const std::vector<double>& numbers, const SolutionView& solution) {
  Checksum checksum;
  for (std::size_t k = 0; world::rank() == 0 && k < numbers.size(); ++k) checksum.add(~k, numbers[k]);
  const Subarray& box = solution.box;
  for (int v = 0; v < solution.layout.rows(); ++v) {
    for (Index row = 0; row < box.rows(); ++row) {
      checksum.add(v * box.size() + box.start_of(row), std::span(solution.row(row)[v], box.along[0].count));
    }
  }
  return static_cast<std::int64_t>(world::sum(checksum.value()));
}

hdf5::Shape shape_of(const SolutionView& solution) {
  return hdf5::stacked(solution.layout.rows(), hdf5::shape_of(solution.box));
}

/// Makes one array for each variable and mode.
std::vector<LocalArray> local_arrays_of(const std::string& dataset, const SolutionView& solution) {
  std::vector<LocalArray> arrays;
  for (int v = 0; v < solution.layout.rows(); ++v) {
    const auto fill = [&solution, v](Index row, std::span<double> values) {
      std::copy_n(solution.row(row)[v], values.size(), values.begin());
    };
    arrays.push_back({.dataset = dataset, .box = solution.box, .fill = fill, .layer = v});
  }
  return arrays;
}

void check_shape(const File& file, const std::string& dataset, const SolutionView& solution) {
  if (file.shape(dataset) != shape_of(solution))
    fail_on_file(file.label(), " is damaged: its ", dataset, " has the wrong size");
}

/// Cuts a stretch of a periodic axis where it passes the ends.
std::vector<Extent> pieces_of(Index begin, Index end, Index cells) {
  std::vector<Extent> pieces;
  for (Index next = begin; next < end; next += pieces.back().count) {
    const Index first = wrapped_into(next, cells);
    pieces.push_back({cells, first, std::min(end - next, cells - first)});
  }
  return pieces;
}

/// Fills this rank's cells from a dataset. All ranks call it.
void read_cells(const std::string& path, const std::string& dataset, const SolutionView& solution) {
  std::optional<File> file;
  world::together([&] { check_shape(file.emplace(path, checkpoint_label(path)), dataset, solution); });
  const RowAggregator aggregator(solution.box);
  const Index length = solution.box.along[0].count;
  for (int v = 0; v < solution.layout.rows(); ++v) {
    const auto values = aggregator.read(solution.box, 1, [&](const Subarray& box) {
      return file->read(dataset, hdf5::layer(v, hdf5::slab_of(box)));
    });
    for (Index row = 0; row < solution.box.rows(); ++row) {
      std::copy_n(&values[row * length], length, solution.row(row)[v]);
    }
  }
}

}  // namespace

void write_checkpoint(const std::string& path, const Resolved& options, const std::vector<Change>& changes,
                      const TableStamps& tables, const Progress& progress, const SolutionView& solution,
                      const std::string& history, const SavedSums& sums) {
  std::string text;
  for (const auto& [name, value] : options) text += concat(name, " ", value, "\n");
  const Progress total = summed_over_ranks(progress);
  const auto numbers = as_numbers(total, solution);
  const auto budget = budget_numbers(total, solution);
  const std::int64_t checksum = checksum_of(numbers, solution);
  std::vector<std::tuple<std::string, const SolutionView*, std::int64_t>> datasets;
  if (sums.maps) datasets.emplace_back("maps", &*sums.maps, checksum_of({}, *sums.maps));
  if (sums.means) datasets.emplace_back("means", &*sums.means, checksum_of({}, *sums.means));
  const auto lay_out = [&](File& file) {
    file.set_attribute("format", format_name);
    const bool is_plain = solution.box.dimensions == 1 && !progress.guards && datasets.empty();
    file.set_attribute("format_version", !changes.empty() ? newest_format_version : is_plain ? 1 : 2);
    write_changes(file, changes, progress, solution.layout.variables);
    write_text(file, "options", text);
    if (!history.empty()) write_text(file, "history", history);
    write_sensing(file, progress.sensing);
    write_diffusing(file, progress.diffusing);
    file.set_attribute("checksum", checksum);
    for (const auto& [option, stamp] : tables) {
      file.set_attribute("checksum_" + option, static_cast<std::int64_t>(stamp.checksum));
      file.set_attribute("size_" + option, static_cast<std::int64_t>(stamp.size));
    }
    file.write("progress", numbers);
    file.set_attribute("budget_checksum", signed_checksum(0U, budget));
    file.write("budget", budget);
    file.create("solution", shape_of(solution));
    if (sums.means) write_text(file, "means_start", exact_text(sums.means_start));
    for (const auto& [name, view, its_checksum] : datasets) {
      file.set_attribute(name + "_checksum", its_checksum);
      file.create(name, shape_of(*view));
    }
  };
  std::vector<LocalArray> arrays = local_arrays_of("solution", solution);
  for (const auto& [name, view, its_checksum] : datasets)
    std::ranges::copy(local_arrays_of(name, *view), std::back_inserter(arrays));
  write_together(path, checkpoint_label(path), lay_out, arrays);
}

Resolved read_checkpoint_options(const std::string& path) {
  std::string text;
  world::on_root([&] {
    const File file = open_checkpoint(path);
    if (!file.has_attribute("format") || file.text_attribute("format") != format_name) {
      fail_on_file(in_quotes(path), " is not an mdflux checkpoint",
                   file.has("fields") ? "; it looks like an -output file" : "");
    }
    if (const auto version = file.integer_attribute("format_version"); version > newest_format_version) {
      fail_on_file(checkpoint_label(path), " has format version ", version,
                   ", and this mdflux reads up to version ", newest_format_version, "; it needs a newer release");
    }
    text = read_text(file, "options", "its options fail their checksum");
  });
  world::broadcast(text);

  Resolved options;
  std::istringstream lines(text);
  for (std::string name, value; std::getline(lines, name, ' ') && std::getline(lines, value);) {
    options[name] = value;
  }
  return options;
}

Past read_checkpoint_past(const std::string& path) {
  std::vector<double> first;
  std::string text;
  world::on_root([&] {
    const File file = open_checkpoint(path);
    first = file.read("progress", {{0}, {1}});
    if (file.has_attribute("changes")) text = read_text(file, "changes", "its changes fail their checksum");
  });
  world::broadcast(first);
  world::broadcast(text);
  Past past{.time = first[0]};
  std::istringstream lines(text);
  for (std::string time; std::getline(lines, time);) {
    Change& change = past.changes.emplace_back();
    change.time = parse_number(time).value_or(0.0);
    for (std::string* line : {&change.what, &change.from, &change.to}) std::getline(lines, *line);
  }
  return past;
}

TableStamp read_table_stamp(const std::string& path, const std::string& option) {
  const File file = open_checkpoint(path);
  const std::int64_t size = file.has_attribute("size_" + option) ? file.integer_attribute("size_" + option) : 0;
  return {static_cast<std::uint64_t>(file.integer_attribute("checksum_" + option)), static_cast<std::size_t>(size)};
}

std::string read_checkpoint_history(const std::string& path) {
  std::string state;
  world::on_root([&] { state = read_text(open_checkpoint(path), "history", "its history fails its checksum"); });
  return state;
}

void read_checkpoint_solution(const std::string& path, const SolutionView& solution) {
  read_cells(path, "solution", solution);
}

void read_checkpoint_box(const std::string& path, const SolutionView& whole, const Box& box, const Block& values) {
  std::array<std::vector<Extent>, max_dimensions> pieces;
  for (int a = 0; a < max_dimensions; ++a) pieces[a] = pieces_of(box.begin[a], box.end[a], whole.box.along[a].size);
  world::together([&] {
    const File file = open_checkpoint(path);
    check_shape(file, "solution", whole);
    Box{{}, {std::ssize(pieces[0]), std::ssize(pieces[1]), std::ssize(pieces[2])}}.for_each_cell(
        [&](const Cell& which) {
          Subarray part{whole.box.dimensions};
          Cell corner{};
          for (int a = 0; a < max_dimensions; ++a) {
            part.along[a] = pieces[a][which[a]];
            for (Index k = 0; k < which[a]; ++k) corner[a] += pieces[a][k].count;
          }
          const Index length = part.along[0].count;
          for (int v = 0; v < whole.layout.rows(); ++v) {
            const std::vector<double> read = file.read("solution", hdf5::layer(v, hdf5::slab_of(part)));
            for (Index row = 0; row < part.rows(); ++row)
              std::copy_n(&read[row * length], length, values.at(corner + part.indices(row))[v]);
          }
        });
  });
}

Progress read_checkpoint_progress(const std::string& path, const SolutionView& solution, Progress progress) {
  // A restart may add a source, or take one away, so only the file tells whether it has guards.
  const std::optional<Guards> at_start = std::exchange(progress.guards, std::nullopt);
  std::vector<double> numbers;
  std::int64_t checksum = 0;
  world::together([&] {
    const File file = open_checkpoint(path);
    if (file.shape("progress") != hdf5::Shape{as_numbers(progress, solution).size()}) progress.guards.emplace();
    checksum = file.integer_attribute("checksum");
    numbers = file.read("progress", {{0}, {as_numbers(progress, solution).size()}});
  });
  if (checksum != checksum_of(numbers, solution)) {
    fail_on_file(checkpoint_label(path), " is damaged: its solution fails its checksum");
  }

  auto next = numbers.begin();
  for_each_number(progress, progress.entered_before, solution,
                  [&]<class Number>(Number& number) { number = static_cast<Number>(*next++); });
  if (!progress.guards) progress.guards = at_start;
  if (world::rank() != 0) progress.limited = 0;
  progress.budget_start = progress.time;
  world::together([&] {
    const File file = open_checkpoint(path);
    if (file.has_attribute("budget_checksum")) read_budget(file, solution, progress);
    progress.sensing = read_sensing(file);
    progress.diffusing = read_diffusing(file);
    read_changed(file, solution.layout.variables, progress);
  });
  return progress;
}

void read_checkpoint_sums(const std::string& path, const std::string& name, const SolutionView& sums) {
  std::int64_t checksum = 0;
  read_cells(path, name, sums);
  world::together([&] { checksum = open_checkpoint(path).integer_attribute(name + "_checksum"); });
  if (checksum != checksum_of({}, sums))
    fail_on_file(checkpoint_label(path), " is damaged: its ", name, " fail their checksum");
}

double read_checkpoint_means_start(const std::string& path) {
  std::string text;
  world::together([&] { text = read_text(open_checkpoint(path), "means_start", "its means fail their checksum"); });
  return parse_number(text).value_or(0.0);
}

}  // namespace mdflux
