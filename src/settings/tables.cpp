#include "settings/tables.hpp"

#include <iomanip>

#include "support/memory.hpp"
#include "support/text.hpp"
#include "support/world.hpp"
#include "table/raster/raster.hpp"
#include "table/readers.hpp"

namespace mdflux {
namespace {

/// Starts any message with the option's `label`.
template <class Read>
auto in_name_of(const std::string& label, const TableSource& source, Read read) {
  try {
    return read(source);
  } catch (const Error& error) {
    throw Error(error.status(), concat(label, ": ", error.what()));
  } catch (const std::bad_alloc&) {
    refuse(label, ": there is not enough memory to read ", in_quotes(source.path));
  }
}

/// Every rank keeps a whole copy, so ranks that share a node must have room for all of theirs.
void check_room_for_copies(const TableData& data, const std::string& label) {
  const double bytes = world::max(static_cast<double>(data.values.size() * sizeof(double)));
  const double needed = world::sum_on_node(world::rank() == 0 ? 0.0 : bytes);
  world::together([&] {
    if (const double available = available_bytes(); needed > available) {
      refuse(label, " needs ", std::setprecision(3), bytes / 1e9, " GB on each rank, and a node has ",
             available / 1e9, " GB free; cut the table down, or put fewer ranks on a node");
    }
  });
}

void broadcast(TableData& data) {
  const auto arity = static_cast<std::size_t>(world::max(static_cast<double>(data.axes.size())));
  data.axes.resize(arity, {"", {0.0}});
  for (TableAxis& axis : data.axes) {
    std::vector<double> range{axis.lower, axis.upper};
    world::broadcast(axis.name);
    world::broadcast(axis.points);
    world::broadcast(range);
    axis.lower = range[0];
    axis.upper = range[1];
  }
  world::broadcast(data.values);
}

}  // namespace

std::string table_label(const Options& options, const Option& option) {
  return concat("-", option.name, " ", in_quotes(options.peek(option)));
}

TableData load_table(const Options& options, const Option& option, LargeText large, TableFile& file) {
  TableSource source;
  RasterKind kind = RasterKind::none;
  world::on_root([&] {
    source = TableSource::named(options.peek(option));
    kind = in_name_of(options.label(option), source, raster_kind_of);
  });
  world::broadcast(source.path);
  world::broadcast(source.column);
  const bool is_geotiff = world::any(kind == RasterKind::geotiff);
  TableData data;
  if (is_geotiff || world::any(kind == RasterKind::large_esri_grid && large == LargeText::stays_in_file)) {
    data = in_name_of(options.label(option), source, [&](const TableSource& named) {
      return table_in_file(named, is_geotiff ? open_geotiff : open_esri_grid);
    });
  } else {
    world::on_root([&] { data = in_name_of(options.label(option), source, read_table_file); });
    check_room_for_copies(data, table_label(options, option));
    broadcast(data);
  }
  if (world::rank() == 0) warn_of_fill_values(data);
  for (const std::string& doubt : data.doubts) world::warn(concat(table_label(options, option), " ", doubt));
  file = {option.name, source.path, {data.checksum(), data.values.size()}, nullptr};
  return data;
}

LoadedTables read_tables(const Options& options, const std::optional<Site>& site) {
  LoadedTables tables;
  if (site) tables = {{{site->name, site->file.table}}, {site->file}};
  for (const std::string& name : options.names_in(table_option)) {
    const Option option = table_option.member(name);
    if (tables.functions.contains(name))
      options.reject(option, concat("-", site->file.option, " has a table of that name; choose another"));
    TableFile& file = tables.files.emplace_back();
    TableData data = load_table(options, option, site ? LargeText::stays_in_file : LargeText::is_copied, file);
    tables.functions[name] = file.table = std::make_shared<LinearTable>(
        std::move(data), table_label(options, option),
        site ? LinearTable::BesideGap::nearest_value : LinearTable::BesideGap::nothing);
  }
  return tables;
}

}  // namespace mdflux
