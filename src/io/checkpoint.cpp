#include "io/checkpoint.hpp"

#include <algorithm>

#include "io/checksum.hpp"
#include "io/write_together.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace mdflux {
namespace {

using hdf5::File;

constexpr auto format_name = "mdflux checkpoint";

std::string label_of(const std::string& path) { return "the checkpoint " + in_quotes(path); }

/// The one list of what /progress holds, in its order. Counts are exact as doubles.
template <class Visit>
void for_each_number(Progress& progress, int variables, Visit visit) {
  for (double* number : {&progress.time, &progress.time_error, &progress.speed, &progress.last_frame_time}) {
    visit(*number);
  }
  for (std::int64_t* count : {&progress.steps, &progress.rejected_steps, &progress.frames,
                              &progress.last_frame_checksum, &progress.limited}) {
    visit(*count);
  }
  for (Point* point : {&progress.initial.sum, &progress.initial.size, &progress.inflow}) {
    for (int v = 0; v < variables; ++v) visit((*point)[v]);
  }
}

std::vector<double> as_numbers(Progress progress, int variables) {
  std::vector<double> numbers;
  for_each_number(progress, variables, [&](auto number) { numbers.push_back(static_cast<double>(number)); });
  return numbers;
}

std::int64_t checksum_of(std::string_view text) {
  Checksum checksum;
  checksum.add(text);
  return static_cast<std::int64_t>(checksum.value());
}

std::int64_t checksum_of(const std::vector<double>& numbers, const Grid& grid, const Layout& layout,
                         Rows solution) {
  Checksum checksum;
  for (std::size_t k = 0; world::rank() == 0 && k < numbers.size(); ++k) checksum.add(~k, numbers[k]);
  for (int row = 0; row < layout.rows(); ++row) {
    for (Index i = 0; i < grid.owned; ++i) checksum.add(row * grid.cells + grid.first + i, solution[row][i]);
  }
  return static_cast<std::int64_t>(world::sum(checksum.value()));
}

hdf5::Slab owned_part(const Grid& grid, int row) {
  return {{static_cast<hsize_t>(row), static_cast<hsize_t>(grid.first)}, {1, static_cast<hsize_t>(grid.owned)}};
}

hdf5::Shape solution_shape(const Grid& grid, const Layout& layout) {
  return {static_cast<hsize_t>(layout.rows()), static_cast<hsize_t>(grid.cells)};
}

}  // namespace

void write_checkpoint(const std::string& path, const SavedOptions& options, const Progress& progress,
                      const Grid& grid, const Layout& layout, Rows solution) {
  std::string text;
  for (const auto& [name, value] : options) text += concat(name, " ", value, "\n");
  const auto numbers = as_numbers(summed_over_ranks(progress), layout.variables);
  const std::int64_t checksum = checksum_of(numbers, grid, layout, solution);

  const Draft draft(path, "the checkpoint");
  try {
    world::on_root([&] {
      draft.discard();
      draft.check_room(layout.rows() * grid.cells * sizeof(double) + text.size() + 16384);
      File file(draft.path(), File::Access::create, draft.label());
      file.set_attribute("format", format_name);
      file.set_attribute("format_version", checkpoint_format_version);
      file.set_attribute("options", text);
      file.set_attribute("options_checksum", checksum_of(text));
      file.set_attribute("checksum", checksum);
      file.create("progress", {numbers.size()});
      file.write("progress", {{0}, {numbers.size()}}, numbers);
      file.create("solution", solution_shape(grid, layout));
      file.close();
    });
    write_together(draft, [&](File& file) {
      for (int row = 0; row < layout.rows(); ++row) {
        file.write("solution", owned_part(grid, row), {solution[row], solution[row] + grid.owned});
      }
    });
    world::on_root([&] { draft.publish(); });
  } catch (const Error&) {
    if (world::rank() == 0) draft.discard();
    throw;
  }
}

SavedOptions read_checkpoint_options(const std::string& path) {
  std::string text;
  world::on_root([&] {
    const File file(path, File::Access::read, label_of(path));
    if (!file.has_attribute("format") || file.text_attribute("format") != format_name) {
      fail_on_file(in_quotes(path), " is not an mdflux checkpoint",
                   file.has("fields") ? "; it looks like an -output file" : "");
    }
    if (const auto version = file.integer_attribute("format_version"); version != checkpoint_format_version) {
      fail_on_file(label_of(path), " has format version ", version, ", and this mdflux reads version ",
                   checkpoint_format_version,
                   version > checkpoint_format_version ? "; it needs a newer release" : "");
    }
    text = file.text_attribute("options");
    if (file.integer_attribute("options_checksum") != checksum_of(text)) {
      fail_on_file(label_of(path), " is damaged: its options fail their checksum");
    }
  });
  world::broadcast(text);

  SavedOptions options;
  std::istringstream lines(text);
  for (std::string name, value; std::getline(lines, name, ' ') && std::getline(lines, value);) {
    options[name] = value;
  }
  return options;
}

Progress read_checkpoint(const std::string& path, const Grid& grid, const Layout& layout, Rows solution) {
  auto numbers = as_numbers({}, layout.variables);
  std::int64_t checksum = 0;
  world::together([&] {
    const File file(path, File::Access::read, label_of(path));
    if (file.shape("solution") != solution_shape(grid, layout)) {
      fail_on_file(label_of(path), " is damaged: its solution has the wrong size");
    }
    checksum = file.integer_attribute("checksum");
    numbers = file.read("progress", {{0}, {numbers.size()}});
    for (int row = 0; row < layout.rows(); ++row) {
      std::ranges::copy(file.read("solution", owned_part(grid, row)), solution[row]);
    }
  });
  if (checksum != checksum_of(numbers, grid, layout, solution)) {
    fail_on_file(label_of(path), " is damaged: its solution fails its checksum");
  }

  Progress progress;
  auto next = numbers.begin();
  for_each_number(progress, layout.variables,
                  [&]<class Number>(Number& number) { number = static_cast<Number>(*next++); });
  if (world::rank() != 0) {
    progress.limited = 0;
    progress.inflow = {};
  }
  return progress;
}

}  // namespace mdflux
