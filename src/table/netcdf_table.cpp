// NetCDF in all its versions, through its own library.
#include "support/error.hpp"
#include "support/text.hpp"
#include "table/readers.hpp"

#ifdef MDFLUX_HAS_NETCDF

#include <netcdf.h>

#include <array>
#include <cmath>
#include <filesystem>
#include <map>

#include "table/array_file.hpp"

namespace mdflux {
namespace {

using Name = std::array<char, NC_MAX_NAME + 1>;

bool is_numeric(nc_type type) { return type >= NC_BYTE && type <= NC_UINT64 && type != NC_CHAR; }

/// The library's default fill value, which stands where nothing was written. Bytes have none.
std::vector<double> default_fill(nc_type type) {
  static const std::map<nc_type, double> fills{{NC_SHORT, NC_FILL_SHORT},
                                               {NC_USHORT, NC_FILL_USHORT},
                                               {NC_INT, NC_FILL_INT},
                                               {NC_UINT, NC_FILL_UINT},
                                               {NC_INT64, static_cast<double>(NC_FILL_INT64)},
                                               {NC_UINT64, static_cast<double>(NC_FILL_UINT64)},
                                               {NC_FLOAT, NC_FILL_FLOAT},
                                               {NC_DOUBLE, NC_FILL_DOUBLE}};
  return fills.contains(type) ? std::vector{fills.at(type)} : std::vector<double>{};
}

/// Owns an open file.
struct Handle {
  int id = -1;

  Handle() = default;
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle() {
    if (id >= 0) nc_close(id);
  }
};

class NetcdfArrays : public ArrayFile {
 public:
  explicit NetcdfArrays(std::string path) : path_(std::move(path)) {
    // The library would take some names for addresses on the network, but never a canonical path.
    std::error_code error;
    check(nc_open(std::filesystem::canonical(path_, error).c_str(), NC_NOWRITE, &file_.id));
    add_variables(file_.id, "");
    check_length();
  }

  [[nodiscard]] std::vector<std::string> arrays() const override {
    std::vector<std::string> paths;
    for (const auto& [path, variable] : variables_) {
      if (is_numeric(variable.type)) paths.push_back(path);
    }
    return paths;
  }

  [[nodiscard]] std::vector<Dimension> dimensions(const std::string& array) const override {
    const Variable& variable = variables_.at(array);
    std::vector<Dimension> all;
    for (const int id : variable.dimensions) {
      Name name{};
      std::size_t length = 0;
      check(nc_inq_dim(variable.group, id, name.data(), &length));
      all.push_back({length, coordinates_of(id, name.data())});
    }
    return all;
  }

  [[nodiscard]] std::vector<double> read(const std::string& array) const override {
    const Variable& variable = variables_.at(array);
    std::vector<double> values(static_cast<std::size_t>(size_of(array)));
    check(nc_get_var_double(variable.group, variable.id, values.data()));
    return as_unsigned_if_flagged(array, std::move(values));
  }

  [[nodiscard]] std::vector<double> numbers(const std::string& array, const std::string& attribute) const override {
    const Variable& variable = variables_.at(array);
    nc_type type = NC_NAT;
    std::size_t length = 0;
    if (nc_inq_att(variable.group, variable.id, attribute.c_str(), &type, &length) != NC_NOERR) {
      const bool has_default = attribute == "_FillValue" && !is_unsigned(array);
      return has_default ? default_fill(variable.type) : std::vector<double>{};
    }
    if (!is_numeric(type)) {
      const auto number = parse_number(text(array, attribute));
      if (!number) refuse(in_quotes(path_), ": the ", attribute, " of ", in_quotes(array), " is not a number");
      return {*number};
    }
    std::vector<double> values(length);
    check(nc_get_att_double(variable.group, variable.id, attribute.c_str(), values.data()));
    return type == variable.type ? as_unsigned_if_flagged(array, std::move(values)) : values;
  }

  [[nodiscard]] std::string text(const std::string& array, const std::string& attribute) const override {
    if (!array.empty() && !variables_.contains(array)) return "";
    const Variable variable = array.empty() ? Variable{file_.id, NC_GLOBAL} : variables_.at(array);
    nc_type type = NC_NAT;
    std::size_t length = 0;
    if (nc_inq_att(variable.group, variable.id, attribute.c_str(), &type, &length) != NC_NOERR) return "";
    std::string value(type == NC_CHAR ? length : 0, '\0');
    if (type == NC_CHAR) check(nc_get_att_text(variable.group, variable.id, attribute.c_str(), value.data()));
    if (char* string = nullptr; type == NC_STRING && length == 1) {
      check(nc_get_att_string(variable.group, variable.id, attribute.c_str(), &string));
      if (string != nullptr) value = string;
      nc_free_string(1, &string);
    }
    return value.substr(0, value.find('\0'));
  }

  /// GMT marks a grid of cells with node_offset, on the array or on the file.
  [[nodiscard]] bool holds_cells(const std::string& array) const override {
    std::size_t length = 0;
    int offset = 0;
    if (nc_inq_attlen(file_.id, NC_GLOBAL, "node_offset", &length) == NC_NOERR && length == 1) {
      nc_get_att_int(file_.id, NC_GLOBAL, "node_offset", &offset);
    }
    return offset == 1 || numbers(array, "node_offset") == std::vector{1.0};
  }

 private:
  struct Variable {
    int group = 0;
    int id = 0;
    nc_type type = NC_NAT;
    std::vector<int> dimensions{};
  };

  void check(int status) const {
    if (status != NC_NOERR) fail_on_file("cannot read ", in_quotes(path_), " as NetCDF: ", nc_strerror(status));
  }

  /// The library gives each list in two calls, the first for its length.
  [[nodiscard]] std::vector<int> list(int (*inquire)(int, int*, int*), int group) const {
    int count = 0;
    check(inquire(group, &count, nullptr));
    std::vector<int> ids(count);
    if (count > 0) check(inquire(group, &count, ids.data()));
    return ids;
  }

  void add_variables(int group, const std::string& prefix) {
    Name name{};
    for (const int id : list(nc_inq_varids, group)) {
      Variable variable{group, id};
      int rank = 0;
      check(nc_inq_varndims(group, id, &rank));
      variable.dimensions.resize(rank);
      check(nc_inq_var(group, id, name.data(), &variable.type, nullptr, variable.dimensions.data(), nullptr));
      variables_[prefix + name.data()] = variable;
    }
    for (const int inner : list(nc_inq_grps, group)) {
      check(nc_inq_grpname(inner, name.data()));
      add_variables(inner, prefix + name.data() + "/");
    }
  }

  /// The variable that has a dimension's name, or else the only one along it that is x, y or time.
  [[nodiscard]] std::string coordinates_of(int dimension, const std::string& name) const {
    std::vector<std::string> by_name;
    std::vector<std::string> by_attributes;
    for (const auto& [path, variable] : variables_) {
      if (variable.dimensions != std::vector{dimension} || !is_numeric(variable.type)) continue;
      if (base_name(path) == name) return path;
      if (is_surely_coordinate(direction_named(base_name(path)))) by_name.push_back(path);
      if (is_surely_coordinate(direction_of(*this, path))) by_attributes.push_back(path);
    }
    const std::vector<std::string>& likely = by_name.empty() ? by_attributes : by_name;
    return likely.size() == 1 ? likely[0] : "";
  }

  [[nodiscard]] double bytes_of(nc_type type) const {
    std::size_t bytes = 0;
    check(nc_inq_type(file_.id, type, nullptr, &bytes));
    return static_cast<double>(bytes);
  }

  /// The classic format has only signed integers, and an attribute that says to read them as unsigned.
  [[nodiscard]] bool is_unsigned(const std::string& array) const {
    return lower_case(text(array, "_Unsigned")) == "true";
  }

  [[nodiscard]] std::vector<double> as_unsigned_if_flagged(const std::string& array,
                                                           std::vector<double> values) const {
    if (!is_unsigned(array)) return values;
    const double wrap = std::exp2(8.0 * bytes_of(variables_.at(array).type));
    for (double& value : values) value += value < 0.0 ? wrap : 0.0;
    return values;
  }

  /// Past the end of a classic file that is cut short, the library reads zeros and reports nothing. So this adds up
  /// the least length that the format's specification allows for the header and the values.
  void check_length() const {
    int format = 0;
    check(nc_inq_format(file_.id, &format));
    if (format == NC_FORMAT_NETCDF4 || format == NC_FORMAT_NETCDF4_CLASSIC) return;
    const double count = format == NC_FORMAT_CDF5 ? 8.0 : 4.0;
    const double offset = format == NC_FORMAT_CLASSIC ? 4.0 : 8.0;
    const auto padded = [](double bytes) { return 4.0 * std::ceil(bytes / 4.0); };
    const auto named = [&](const std::string& name) { return count + padded(static_cast<double>(name.size())); };
    Name name{};
    const auto attributes = [&](int variable) {
      int number = 0;
      check(nc_inq_varnatts(file_.id, variable, &number));
      double bytes = 4.0 + count;
      for (int k = 0; k < number; ++k) {
        nc_type type = NC_NAT;
        std::size_t length = 0;
        check(nc_inq_attname(file_.id, variable, k, name.data()));
        check(nc_inq_att(file_.id, variable, name.data(), &type, &length));
        bytes += named(name.data()) + 4.0 + count + padded(static_cast<double>(length) * bytes_of(type));
      }
      return bytes;
    };
    double least = 3.0 * (4.0 + count) + attributes(NC_GLOBAL);
    int dimension_count = 0;
    check(nc_inq_ndims(file_.id, &dimension_count));
    for (int id = 0; id < dimension_count; ++id) {
      check(nc_inq_dimname(file_.id, id, name.data()));
      least += named(name.data()) + count;
    }
    for (const auto& [path, variable] : variables_) {
      least += named(path) + count * static_cast<double>(variable.dimensions.size() + 2) + attributes(variable.id) +
               4.0 + offset + size_of(path) * bytes_of(variable.type);
    }
    if (std::error_code error; static_cast<double>(std::filesystem::file_size(path_, error)) < least) {
      fail_on_file("cannot read ", in_quotes(path_), " as NetCDF: it is cut short");
    }
  }

  std::string path_;
  Handle file_;
  std::map<std::string, Variable> variables_;
};

}  // namespace

TableData read_netcdf_table(const TableSource& source) {
  return read_array_table(NetcdfArrays(source.path), source);
}

}  // namespace mdflux

#else

mdflux::TableData mdflux::read_netcdf_table(const TableSource& source) {
  refuse(in_quotes(source.path),
         " is a NetCDF file, and this mdflux was built without NetCDF; install that library ",
         "(libnetcdf-mpi-dev on Debian) and build again, or save the table as HDF5 or text");
}

#endif
