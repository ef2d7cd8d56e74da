#include "io/hdf5.hpp"

#include <hdf5_hl.h>
#include <unistd.h>

#include <cmath>
#include <cstring>
#include <filesystem>
#include <numeric>
#include <utility>

#include "support/error.hpp"

namespace mdflux::hdf5 {
namespace {

int rank_of(const Shape& shape) { return static_cast<int>(shape.size()); }

/// The innermost message on HDF5's error stack, or the system's own words if it quotes them.
std::string last_error() {
  std::string message;
  const auto keep_first = [](unsigned depth, const H5E_error2_t* error, void* text) {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(text) = error->desc;
    return herr_t{0};
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_first, &message);
  constexpr std::string_view quote = "error message = '";
  if (const auto found = message.rfind(quote); found != std::string::npos) message.erase(0, found + quote.size());
  return message.substr(0, message.find_first_of(":\n'"));
}

/// HDF5 reads the name of a source as a printf format.
std::string escaped(const std::string& name) {
  std::string text;
  for (const char c : name) text.append(c == '%' ? 2 : 1, c);
  return text;
}

}  // namespace

Shape shape_of(const Subarray& box) {
  Shape shape;
  for (int axis = box.dimensions - 1; axis >= 0; --axis) shape.push_back(box.along[axis].size);
  return shape;
}

Slab slab_of(const Subarray& box) {
  Slab slab;
  for (int axis = box.dimensions - 1; axis >= 0; --axis) {
    slab.start.push_back(box.along[axis].first);
    slab.count.push_back(box.along[axis].count);
  }
  return slab;
}

Shape stacked(Index length, Shape shape) {
  shape.insert(shape.begin(), length);
  return shape;
}

Slab layer(Index index, const Slab& slab) { return {stacked(index, slab.start), stacked(1, slab.count)}; }

void start() {
  // Many parallel file systems have no locks. Only some versions of HDF5 have a function that says this.
  setenv("HDF5_USE_FILE_LOCKING", "FALSE", 1);
  H5dont_atexit();  // HDF5's exit handler also crashes after a failed write.
  H5open();
}

/// Owns an identifier of any kind.
class File::Id {
 public:
  explicit Id(hid_t id) : id_(id) {}
  Id(Id&& other) noexcept : id_(std::exchange(other.id_, H5I_INVALID_HID)) {}
  Id& operator=(Id&&) = delete;
  ~Id() {
    if (id_ >= 0) H5Idec_ref(id_);
  }
  operator hid_t() const { return id_; }

 private:
  hid_t id_;
};

template <class Result>
Result File::checked(Result result) const {
  if (result >= 0) return result;
  if (writing_) fail_on_file("cannot write ", label_, ": ", last_error());
  fail_on_file("cannot read ", label_, ", which is damaged, cut short or not of this kind: ", last_error());
}

File::File(const std::string& path, std::string label, bool writing) : label_(std::move(label)), writing_(writing) {
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  const Id properties(checked(H5Pcreate(H5P_FILE_ACCESS)));
  // With this buffer, a rank that reads its piece of each row would read the other ranks' pieces too.
  checked(H5Pset_sieve_buf_size(properties, 0));
  if (!writing) {
    if (access(path.c_str(), R_OK) != 0) fail_on_file("cannot read ", label_, ": ", std::strerror(errno));
    if (!std::filesystem::is_regular_file(path)) fail_on_file("cannot read ", label_, ": it is not a regular file");
    file_ = checked(H5Fopen(path.c_str(), H5F_ACC_RDONLY, properties));
    return;
  }
  // The format of HDF5 1.8 has checksums on its headers. Only virtual datasets need that of 1.10.
  checked(H5Pset_libver_bounds(properties, H5F_LIBVER_V18, H5F_LIBVER_V110));
  // Values held back in that buffer or this cache would be written by a destructor, which cannot report a failure.
  checked(H5Pset_cache(properties, 0, 0, 0, 0.0));
  file_ = checked(H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, properties));
}

File::~File() {
  if (file_ >= 0) H5Fclose(file_);
}

void File::write_draft(const Draft& draft, const std::function<void(File&)>& fill) {
  draft.write([&](RawFile& /*synced afterwards*/) {
    File file(draft.path(), draft.label(), true);
    fill(file);
    file.checked(H5Fclose(std::exchange(file.file_, H5I_INVALID_HID)));
  });
}

void File::set_attribute(const std::string& name, hid_t type, const void* value) {
  const Id scalar(checked(H5Screate(H5S_SCALAR)));
  const Id attribute(checked(H5Acreate2(file_, name.c_str(), type, scalar, H5P_DEFAULT, H5P_DEFAULT)));
  checked(H5Awrite(attribute, type, value));
}

void File::set_attribute(const std::string& name, const std::string& text) {
  const Id type(checked(H5Tcopy(H5T_C_S1)));
  checked(H5Tset_size(type, text.size() + 1));
  checked(H5Tset_cset(type, H5T_CSET_UTF8));
  set_attribute(name, type, text.c_str());
}

void File::set_attribute(const std::string& name, std::int64_t number) {
  set_attribute(name, H5T_NATIVE_INT64, &number);
}

void File::set_real_attribute(const std::string& name, double number) {
  set_attribute(name, H5T_NATIVE_DOUBLE, &number);
}

bool File::has_attribute(const std::string& name) const { return checked(H5Aexists(file_, name.c_str())) > 0; }

std::string File::text_attribute(const std::string& name) const {
  const Id attribute(checked(H5Aopen(file_, name.c_str(), H5P_DEFAULT)));
  const Id type(checked(H5Aget_type(attribute)));
  if (H5Tget_class(type) != H5T_STRING || H5Tis_variable_str(type) != 0) return "";
  std::string text(H5Aget_storage_size(attribute), '\0');
  checked(H5Aread(attribute, type, text.data()));
  return text.substr(0, text.find('\0'));
}

template <class Number>
Number File::read_attribute(const std::string& name, hid_t type) const {
  const Id attribute(checked(H5Aopen(file_, name.c_str(), H5P_DEFAULT)));
  const Id space(checked(H5Aget_space(attribute)));
  Number number = 0;
  checked(H5Sget_simple_extent_npoints(space) == 1 ? H5Aread(attribute, type, &number) : -1);
  return number;
}

double File::real_attribute(const std::string& name) const {
  return read_attribute<double>(name, H5T_NATIVE_DOUBLE);
}

std::int64_t File::integer_attribute(const std::string& name) const {
  return read_attribute<std::int64_t>(name, H5T_NATIVE_INT64);
}

void File::add_dataset(const std::string& dataset, hid_t type, hid_t space, hid_t layout) {
  const Id links(checked(H5Pcreate(H5P_LINK_CREATE)));
  checked(H5Pset_create_intermediate_group(links, 1));
  checked(H5Pset_obj_track_times(layout, false));
  const Id made(checked(H5Dcreate2(file_, dataset.c_str(), type, space, links, layout, H5P_DEFAULT)));
}

void File::create(const std::string& dataset, const Shape& shape, bool integers) {
  const Id layout(checked(H5Pcreate(H5P_DATASET_CREATE)));
  checked(H5Pset_alloc_time(layout, H5D_ALLOC_TIME_EARLY));
  checked(H5Pset_fill_time(layout, H5D_FILL_TIME_NEVER));
  add_dataset(dataset, integers ? H5T_NATIVE_INT64 : H5T_NATIVE_DOUBLE, space_of(shape), layout);
}

void File::create_virtual(const std::string& dataset, const Shape& shape, const std::vector<Source>& sources) {
  const Id layout(checked(H5Pcreate(H5P_DATASET_CREATE)));
  const double missing = std::nan("");
  checked(H5Pset_fill_value(layout, H5T_NATIVE_DOUBLE, &missing));
  for (const Source& source : sources) {
    checked(H5Pset_virtual(layout, select(space_of(shape), source.place), escaped(source.file).c_str(),
                           escaped(dataset).c_str(), space_of(source.shape)));
  }
  add_dataset(dataset, H5T_NATIVE_DOUBLE, space_of(shape), layout);
}

void File::make_scale(const std::string& dataset) { checked(H5DSset_scale(open(dataset), dataset.c_str())); }

void File::attach_scale(const std::string& dataset, unsigned dimension, const std::string& scale) {
  checked(H5DSattach_scale(open(dataset), open(scale), dimension));
}

bool File::has(const std::string& dataset) const { return H5LTpath_valid(file_, dataset.c_str(), true) > 0; }

Shape File::shape(const std::string& dataset) const {
  const Id space(checked(H5Dget_space(open(dataset))));
  Shape extent(checked(H5Sget_simple_extent_ndims(space)));
  checked(H5Sget_simple_extent_dims(space, extent.data(), nullptr));
  return extent;
}

std::int64_t File::offset(const std::string& dataset) const {
  return checked(static_cast<std::int64_t>(H5Dget_offset(open(dataset))));
}

File::Id File::open(const std::string& dataset) const {
  return Id(checked(H5Dopen2(file_, dataset.c_str(), H5P_DEFAULT)));
}

File::Id File::space_of(const Shape& shape) const {
  return Id(checked(H5Screate_simple(rank_of(shape), shape.data(), nullptr)));
}

File::Id File::select(Id space, const Slab& slab) const {
  checked(H5Sget_simple_extent_ndims(space) == rank_of(slab.start) ? 0 : -1);
  checked(H5Sselect_hyperslab(space, H5S_SELECT_SET, slab.start.data(), nullptr, slab.count.data(), nullptr));
  return space;
}

void File::write(const std::string& dataset, std::span<const double> values, bool integers) {
  create(dataset, {values.size()}, integers);
  checked(H5Dwrite(open(dataset), H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()));
}

std::vector<double> File::read(const std::string& dataset, const Slab& slab) const {
  std::vector<double> values(std::accumulate(slab.count.begin(), slab.count.end(), hsize_t{1}, std::multiplies{}));
  if (values.empty()) return values;
  const Id source = open(dataset);
  const Id part = select(Id(checked(H5Dget_space(source))), slab);
  checked(H5Dread(source, H5T_NATIVE_DOUBLE, space_of(slab.count), part, H5P_DEFAULT, values.data()));
  return values;
}

std::vector<std::string> File::numeric_datasets() const {
  std::vector<std::string> paths;
  const auto keep = [](hid_t /*root*/, const char* path, const H5L_info_t* /*link*/, void* list) {
    static_cast<std::vector<std::string>*>(list)->emplace_back(path);
    return herr_t{0};
  };
  checked(H5Lvisit(file_, H5_INDEX_NAME, H5_ITER_INC, keep, &paths));
  std::erase_if(paths, [this](const std::string& path) {
    const Id dataset(H5Dopen2(file_, path.c_str(), H5P_DEFAULT));
    if (dataset < 0) return true;
    const H5T_class_t kind = H5Tget_class(Id(checked(H5Dget_type(dataset))));
    return kind != H5T_INTEGER && kind != H5T_FLOAT;
  });
  return paths;
}

std::string File::scale_of(const std::string& dataset, unsigned dimension) const {
  const Id array = open(dataset);
  std::string path;
  const auto keep_first = [](hid_t /*array*/, unsigned /*dimension*/, hid_t scale, void* text) {
    std::string name(std::max<ssize_t>(H5Iget_name(scale, nullptr, 0), 1), '\0');
    H5Iget_name(scale, name.data(), name.size() + 1);
    *static_cast<std::string*>(text) = name.substr(1);
    return herr_t{1};
  };
  if (checked(H5DSget_num_scales(array, dimension)) > 0) {
    checked(H5DSiterate_scales(array, dimension, nullptr, keep_first, &path));
  }
  return path;
}

std::vector<double> File::numbers_of(const std::string& dataset, const std::string& attribute) const {
  const Id array = open(dataset);
  if (checked(H5Aexists(array, attribute.c_str())) == 0) return {};
  const Id found(checked(H5Aopen(array, attribute.c_str(), H5P_DEFAULT)));
  std::vector<double> numbers(checked(H5Sget_simple_extent_npoints(Id(checked(H5Aget_space(found))))));
  if (!numbers.empty() && H5Aread(found, H5T_NATIVE_DOUBLE, numbers.data()) < 0) {
    refuse(label_, ": the ", attribute, " of ", dataset, " is not a number");
  }
  return numbers;
}

std::string File::text_of(const std::string& dataset, const std::string& attribute) const {
  const Id array = open(dataset);
  if (checked(H5Aexists(array, attribute.c_str())) == 0) return "";
  const Id found(checked(H5Aopen(array, attribute.c_str(), H5P_DEFAULT)));
  const Id type(checked(H5Aget_type(found)));
  const Id space(checked(H5Aget_space(found)));
  if (H5Tget_class(type) != H5T_STRING || H5Sget_simple_extent_npoints(space) != 1) return "";
  if (H5Tis_variable_str(type) == 0) {
    std::string text(H5Tget_size(type), '\0');
    checked(H5Aread(found, type, text.data()));
    return text.substr(0, text.find('\0'));
  }
  char* held = nullptr;
  checked(H5Aread(found, type, &held));
  std::string text = held == nullptr ? "" : held;
  H5free_memory(held);
  return text;
}

double File::fill_value(const std::string& dataset) const {
  const Id layout(checked(H5Dget_create_plist(open(dataset))));
  double fill = 0.0;
  return H5Pget_fill_value(layout, H5T_NATIVE_DOUBLE, &fill) < 0 ? 0.0 : fill;
}

}  // namespace mdflux::hdf5
