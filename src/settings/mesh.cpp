#include "settings/mesh.hpp"

#include "grid/decomposition.hpp"
#include "settings/domain.hpp"
#include "support/petsc.hpp"
#include "support/text.hpp"
#include "support/world.hpp"

namespace mdflux {
namespace {

constexpr std::int64_t max_cells = 1'000'000'000'000'000;

const Option cells_per_rank{"cells_per_rank", "N", "",
                            "in place of -da_grid_x: about N cells on each rank, for weak scaling", Role::defining};

Option ranks_along(int axis) {
  return {concat("da_processors_", axis_names[axis]), "N", "",
          concat("the ranks along ", axis_names[axis], "; by default chosen for speed"), Role::passing};
}

class MeshReader {
 public:
  MeshReader(Options& options, const Domain& domain, const Scheme& scheme, int variables)
      : options_(options),
        domain_(domain),
        scheme_(scheme),
        dimensions_(domain.dimensions),
        in_study_(options.has(convergence_option)) {
    // A DMDA numbers the cells. PETSc's integrators need a vector of every value.
    const int rows = scheme.uses_petsc_integrator() ? scheme.layout(variables).rows() : 1;
    most_ = std::min<std::int64_t>(std::numeric_limits<PetscInt>::max() / rows - world::ranks(), max_cells);
    for (int axis = 0; axis < max_dimensions; ++axis) {
      check_axis_exists(options, cells_along(axis), axis, dimensions_);
      check_axis_exists(options, ranks_along(axis), axis, dimensions_);
      if (axis < dimensions_ && options.has(ranks_along(axis)))
        fixed_ranks_[axis] = options.count(ranks_along(axis), 1, max_cells);
    }
  }

  std::vector<Mesh> read() {
    const bool weak = !in_study_ && options_.replaces(cells_per_rank, cells_along(0));
    const std::vector<double> study = in_study_ ? read_study() : std::vector<double>{};
    const bool has_x = !in_study_ || options_.has(cells_along(0));
    // Those along x matter in a study, or in weak scaling, only as what the others are in proportion to.
    const bool needs_x =
        !(weak || in_study_) || options_.top_layer({cells_along(1), cells_along(2)}) != Layer::none;
    const PerAxis shape = read_shape(!needs_x ? 1.0 : has_x ? read_count(cells_along(0), 1) : study[0]);

    std::vector<Mesh> meshes;
    if (weak) {
      const double total = read_count(cells_per_rank, world::ranks()) * world::ranks();
      const double x = dimensions_ == 1
                           ? total
                           : shape[0] * std::pow(total / (shape[0] * shape[1] * shape[2]), 1.0 / dimensions_);
      meshes.push_back(mesh_with(shape, std::max(std::round(x), 1.0)));
    }
    for (const double x : study) meshes.push_back(mesh_with(shape, x));
    if (meshes.empty()) meshes.push_back(mesh_with(shape, shape[0]));

    options_.forget(cells_per_rank);
    for (int axis = 0; axis < dimensions_; ++axis)
      options_.resolve(cells_along(axis), std::to_string(meshes.back().cells[axis]));
    return meshes;
  }

 private:
  [[nodiscard]] std::string too_large() const {
    return concat("too large: PETSc's ", 8 * sizeof(PetscInt), "-bit integers allow ", most_,
                  " cells in all for this problem");
  }

  /// A number of cells, of which there will be `times` as many.
  double read_count(const Option& option, int times) {
    if (options_.number(option) * times > static_cast<double>(most_)) options_.reject(option, too_large());
    return static_cast<double>(options_.count(option, 1, most_));
  }

  std::vector<double> read_study() {
    auto study = options_.numbers(convergence_option);
    for (std::size_t k = 0; k < study.size(); ++k) {
      if (study[k] != std::floor(study[k]) || study[k] <= (k > 0 ? study[k - 1] : 0.0) ||
          study[k] > static_cast<double>(most_)) {
        options_.reject(convergence_option, concat("expected increasing whole numbers of cells, up to ", most_));
      }
    }
    return study;
  }

  /// The cells along each axis, not yet rounded, if there are `x` along the first.
  PerAxis read_shape(double x) {
    PerAxis shape{x, 1.0, 1.0};
    for (int axis = 1; axis < dimensions_; ++axis) {
      shape[axis] = options_.has(cells_along(axis)) ? read_count(cells_along(axis), 1)
                                                    : x * domain_.axes[axis].length() / domain_.axes[0].length();
    }
    return shape;
  }

  [[nodiscard]] Mesh mesh_with(const PerAxis& shape, double x) const {
    Mesh mesh;
    double total = 1.0;
    for (int axis = 0; axis < dimensions_; ++axis) {
      const double cells = std::clamp(std::round(shape[axis] * (x / shape[0])), 1.0, 1e18);
      mesh.cells[axis] = static_cast<Index>(cells);
      total *= cells;
    }
    const std::string size = describe_mesh(mesh.cells, dimensions_, in_study_);
    if (total > static_cast<double>(most_)) refuse("the grid of ", size, " is ", too_large());
    const auto cut =
        best_decomposition(dimensions_, mesh.cells, world::ranks(), fixed_ranks_, scheme_.halo_width());
    if (!cut) refuse_decomposition(mesh.cells, size);
    mesh.ranks = *cut;
    for (int axis = 0; axis < dimensions_; ++axis) {
      if (domain_.cell_size(mesh.cells)[axis] < std::max(1e-14 * domain_.axes[axis].magnitude(), 1e-300))
        refuse(size, " are too narrow to tell apart on this -domain");
    }
    return mesh;
  }

  [[noreturn]] void refuse_decomposition(const Cell& cells, const std::string& size) const {
    std::vector<std::string> given;
    for (int axis = 0; axis < dimensions_; ++axis) {
      if (fixed_ranks_[axis] > 0) given.push_back(concat("-", ranks_along(axis).name, " ", fixed_ranks_[axis]));
    }
    const std::string ranks = concat(world::ranks(), world::ranks() == 1 ? " rank" : " ranks");
    if (!best_decomposition(dimensions_, cells, world::ranks(), fixed_ranks_, 0)) {
      refuse(joined(given, " "), " does not fit ", ranks, ": the ranks along the axes must multiply to that");
    }
    const Index width = scheme_.halo_width();
    refuse(size, " are too few for ", ranks, given.empty() ? "" : " with " + joined(given, " "),
           ": each needs its halo's width of ", width,
           dimensions_ == 1 ? concat(", so ", width * world::ranks(), " in all") : " along every axis",
           scheme_.halo == HaloMode::step ? "; -halo stage needs fewer" : "");
  }

  Options& options_;
  const Domain& domain_;
  const Scheme& scheme_;
  int dimensions_;
  bool in_study_;
  std::int64_t most_;
  Cell fixed_ranks_{};
};

}  // namespace

Option cells_along(int axis) {
  return {concat("da_grid_", axis_names[axis]), "N", axis == 0 ? "100" : "",
          concat("the cells along ", axis_names[axis],
                 axis == 0 ? "" : "; by default as near to square as they can be"),
          Role::defining};
}

std::vector<Option> mesh_options() {
  return {cells_along(0),     cells_along(1), cells_along(2), cells_per_rank,
          convergence_option, ranks_along(0), ranks_along(1), ranks_along(2)};
}

std::vector<Mesh> read_meshes(Options& options, const Domain& domain, const Scheme& scheme, int variables) {
  return MeshReader(options, domain, scheme, variables).read();
}

std::string describe_mesh(const Cell& cells, int dimensions, bool in_study) {
  std::string names = in_study ? "-convergence" : concat("-", cells_along(0).name);
  for (int axis = 1; axis < dimensions; ++axis) names += ", -" + cells_along(axis).name;
  return concat(describe_counts(cells, dimensions), " cells (", names, ")");
}

}  // namespace mdflux
