#include "io/hdf5.hpp"

#include <hdf5_hl.h>
#include <unistd.h>

#include <cstring>
#include <filesystem>
#include <numeric>
#include <utility>

#include "support/error.hpp"
#include "support/world.hpp"

namespace mdflux::hdf5 {
namespace {

int rank_of(const Shape& shape) { return static_cast<int>(shape.size()); }

/// The innermost message on HDF5's error stack.
std::string last_error() {
  std::string message;
  const auto keep_first = [](unsigned depth, const H5E_error2_t* error, void* text) {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(text) = error->desc;
    return herr_t{0};
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_first, &message);
  return message.substr(0, message.find_first_of(":\n"));
}

}  // namespace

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

File::File(const std::string& path, Access access, std::string label)
    : label_(std::move(label)), writing_(access != Access::read) {
  if (access == Access::read) {
    if (::access(path.c_str(), R_OK) != 0) fail_on_file("cannot read ", label_, ": ", std::strerror(errno));
    if (!std::filesystem::is_regular_file(path)) fail_on_file("cannot read ", label_, ": it is not a regular file");
  }
  H5dont_atexit();  // Its exit handler crashes on a file that could not be closed.
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  const Id properties(checked(H5Pcreate(H5P_FILE_ACCESS)));
  // This format has checksums on its headers, and every HDF5 since 1.8 reads it.
  if (writing_) checked(H5Pset_libver_bounds(properties, H5F_LIBVER_V18, H5F_LIBVER_V18));
#if H5_VERSION_GE(1, 10, 7)
  checked(H5Pset_file_locking(properties, false, true));  // Many parallel file systems have no locks.
#endif
  if (access == Access::write_together && world::ranks() > 1) {
    checked(H5Pset_fapl_mpio(properties, MPI_COMM_WORLD, MPI_INFO_NULL));
  }
  file_ = checked(access == Access::create
                      ? H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, properties)
                      : H5Fopen(path.c_str(), writing_ ? H5F_ACC_RDWR : H5F_ACC_RDONLY, properties));
}

File::~File() {
  if (file_ >= 0) H5Fclose(file_);
}

void File::close() { checked(H5Fclose(std::exchange(file_, H5I_INVALID_HID))); }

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

bool File::has_attribute(const std::string& name) const { return checked(H5Aexists(file_, name.c_str())) > 0; }

std::string File::text_attribute(const std::string& name) const {
  const Id attribute(checked(H5Aopen(file_, name.c_str(), H5P_DEFAULT)));
  const Id type(checked(H5Aget_type(attribute)));
  if (H5Tget_class(type) != H5T_STRING || H5Tis_variable_str(type) != 0) return "";
  std::string text(H5Aget_storage_size(attribute), '\0');
  checked(H5Aread(attribute, type, text.data()));
  return text.substr(0, text.find('\0'));
}

std::int64_t File::integer_attribute(const std::string& name) const {
  const Id attribute(checked(H5Aopen(file_, name.c_str(), H5P_DEFAULT)));
  const Id space(checked(H5Aget_space(attribute)));
  std::int64_t number = 0;
  checked(H5Sget_simple_extent_npoints(space) == 1 ? H5Aread(attribute, H5T_NATIVE_INT64, &number) : -1);
  return number;
}

void File::create(const std::string& dataset, const Shape& shape, const Shape& chunk, bool integers) {
  const Id links(checked(H5Pcreate(H5P_LINK_CREATE)));
  checked(H5Pset_create_intermediate_group(links, 1));
  const Id layout(checked(H5Pcreate(H5P_DATASET_CREATE)));
  // With its space allocated here, ranks can later write their parts independently.
  checked(H5Pset_alloc_time(layout, H5D_ALLOC_TIME_EARLY));
  checked(H5Pset_fill_time(layout, H5D_FILL_TIME_NEVER));
  checked(H5Pset_obj_track_times(layout, false));
  Shape largest = shape;
  if (!chunk.empty()) {
    largest[0] = H5S_UNLIMITED;
    checked(H5Pset_chunk(layout, rank_of(chunk), chunk.data()));
  }
  const Id space(checked(H5Screate_simple(rank_of(shape), shape.data(), largest.data())));
  const Id made(checked(H5Dcreate2(file_, dataset.c_str(), integers ? H5T_STD_I64LE : H5T_IEEE_F64LE, space, links,
                                   layout, H5P_DEFAULT)));
}

void File::set_length(const std::string& dataset, hsize_t length) {
  Shape longer = shape(dataset);
  longer[0] = length;
  checked(H5Dset_extent(open(dataset), longer.data()));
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

File::Id File::open(const std::string& dataset) const {
  return Id(checked(H5Dopen2(file_, dataset.c_str(), H5P_DEFAULT)));
}

File::Id File::select(hid_t dataset, const Slab& slab) const {
  Id space(checked(H5Dget_space(dataset)));
  checked(H5Sget_simple_extent_ndims(space) == rank_of(slab.start) ? 0 : -1);
  checked(H5Sselect_hyperslab(space, H5S_SELECT_SET, slab.start.data(), nullptr, slab.count.data(), nullptr));
  return space;
}

void File::write(const std::string& dataset, const Slab& slab, std::span<const double> values) {
  if (values.empty()) return;
  const Id target = open(dataset);
  const Id memory(checked(H5Screate_simple(rank_of(slab.count), slab.count.data(), nullptr)));
  checked(H5Dwrite(target, H5T_NATIVE_DOUBLE, memory, select(target, slab), H5P_DEFAULT, values.data()));
}

std::vector<double> File::read(const std::string& dataset, const Slab& slab) const {
  std::vector<double> values(std::accumulate(slab.count.begin(), slab.count.end(), hsize_t{1}, std::multiplies{}));
  if (values.empty()) return values;
  const Id source = open(dataset);
  const Id memory(checked(H5Screate_simple(rank_of(slab.count), slab.count.data(), nullptr)));
  checked(H5Dread(source, H5T_NATIVE_DOUBLE, memory, select(source, slab), H5P_DEFAULT, values.data()));
  return values;
}

}  // namespace mdflux::hdf5
