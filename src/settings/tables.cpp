#include "settings/tables.hpp"

#include <iomanip>

#include "support/memory.hpp"
#include "support/text.hpp"
#include "support/world.hpp"
#include "table/readers.hpp"

namespace mdflux {
namespace {

TableData read_on_root(const TableSource& source, const std::string& label) {
  try {
    return read_table_file(source);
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

LoadedTables read_tables(const Options& options) {
  LoadedTables tables;
  for (const std::string& name : options.names_in(table_option)) {
    const Option option = table_option.member(name);
    const std::string label = concat("-", option.name, " ", in_quotes(options.peek(option)));
    TableSource source;
    TableData data;
    world::on_root([&] {
      source = TableSource::named(options.peek(option));
      data = read_on_root(source, options.label(option));
      warn_of_fill_values(data);
      for (const std::string& doubt : data.doubts) world::warn(concat(label, " ", doubt));
    });
    check_room_for_copies(data, label);
    world::broadcast(source.path);
    broadcast(data);
    const TableStamp stamp{data.checksum(), data.values.size()};
    const auto table = std::make_shared<LinearTable>(std::move(data), label);
    tables.files.push_back({option.name, source.path, stamp, table});
    tables.functions[name] = table;
  }
  return tables;
}

}  // namespace mdflux
