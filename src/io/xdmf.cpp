#include "io/xdmf.hpp"

#include "support/error.hpp"
#include "support/text.hpp"

namespace mdflux {
namespace {

const std::string head = R"(<?xml version="1.0" encoding="UTF-8"?>
<!-- Written by mdflux. -->
<Xdmf Version="3.0">
<Domain>
<Grid Name="frames" GridType="Collection" CollectionType="Temporal">
)";
const std::string tail = "</Grid>\n</Domain>\n</Xdmf>\n";

std::string escaped(const std::string& text) {
  std::string xml;
  for (const char c : text) {
    xml += std::string_view("&<>\"").find(c) == std::string::npos ? concat(c) : concat("&#", int{c}, ";");
  }
  return xml;
}

std::string space_separated(const hdf5::Shape& shape) {
  std::vector<std::string> sizes;
  for (const hsize_t size : shape) sizes.push_back(std::to_string(size));
  return joined(sizes, " ");
}

}  // namespace

void Xdmf::update(std::span<const double> times) {
  const std::string label = label_of("the XDMF file of the output", output_);
  std::string text = frames_ == 0 ? head : "";
  for (std::size_t k = frames_; k < times.size(); ++k) text += frame(k, times[k]);
  if (frames_ == 0) {
    write_atomically(xdmf_of(output_), label, [&](RawFile& file) { file.write(0, text + tail); });
  } else {
    RawFile file(xdmf_of(output_), RawFile::Access::change, label);
    // Blanks take the room first, so that a full disk leaves the XML whole.
    file.write(end_of_frames_ + std::ssize(tail), std::string(text.size(), ' '));
    file.write(end_of_frames_, text + tail);
    file.close();
  }
  frames_ = times.size();
  end_of_frames_ += std::ssize(text);
}

void Xdmf::remove_stale() const {
  const std::filesystem::path path = link_target(xdmf_of(output_));
  if (std::error_code error; first_bytes(path, head.size()) == head) std::filesystem::remove(path, error);
}

std::string Xdmf::frame(std::size_t number, double time) const {
  const Subarray& box = contents_.solution.box;
  hdf5::Shape points = hdf5::shape_of(box);
  for (hsize_t& size : points) size += 1;
  std::string xml = "<Grid Name=\"mesh\" GridType=\"Uniform\">\n";
  xml += concat("  <Time Value=\"", exact_text(time), "\"/>\n");
  xml += concat("  <Topology TopologyType=\"", box.dimensions, "DRectMesh\" Dimensions=\"", space_separated(points),
                "\"/>\n");
  xml += concat("  <Geometry GeometryType=\"", box.dimensions == 2 ? "VXVY" : "VXVYVZ", "\">\n");
  for (int axis = 0; axis < box.dimensions; ++axis) {
    xml += data({points[box.dimensions - 1 - axis]}, folder_.grid(), faces_name(axis));
  }
  xml += "  </Geometry>\n";
  const auto add = [&](const Series& series, const std::string& file) {
    // A mean keeps its group, which tells it from its variable.
    const std::string name = series.path.substr(series.path.starts_with("means/") ? 0 : series.path.find('/') + 1);
    xml += concat("  <Attribute Name=\"", escaped(name), "\" Center=\"Cell\">\n");
    xml += data(series.shape(), file, series.path) + "  </Attribute>\n";
  };
  for (const Series& series : contents_.series) {
    if (series.modes == 0) add(series, folder_.frames(static_cast<std::int64_t>(number)));
  }
  for (const Series& constant : contents_.constants) add(constant, folder_.grid());
  return xml + "</Grid>\n";
}

std::string Xdmf::data(const hdf5::Shape& shape, const std::string& file, const std::string& dataset) const {
  return concat("    <DataItem Dimensions=\"", space_separated(shape),
                R"(" NumberType="Float" Precision="8" Format="HDF">)",
                escaped(concat("./", folder_.from_index(file), ":/", dataset)), "</DataItem>\n");
}

}  // namespace mdflux
