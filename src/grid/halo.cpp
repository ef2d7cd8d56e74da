#include "grid/halo.hpp"

#include <optional>
#include <set>

#include "support/stopwatch.hpp"
#include "support/world.hpp"

namespace mdflux {
namespace {

using petsc::check;

/// One rank's link to a neighbour, which lies −1, 0 or 1 ranks away along each axis.
struct Link {
  int rank;
  Cell direction;
  Cell position;  ///< The neighbour's.
  Box edge;       ///< The owned cells that it needs.
  Box ghosts;     ///< The cells that it gives.
};

std::optional<Link> link_toward(const Grid& grid, const Cell& position, const Cell& direction, Index width) {
  Link link{0, direction, position + direction, {}, {}};
  for (int a = 0; a < max_dimensions; ++a) {
    const GridAxis& axis = grid.axes[a];
    const Index inside = (link.position[a] + axis.ranks()) % axis.ranks();
    if (direction[a] != 0 && (axis.ranks() == 1 || (inside != link.position[a] && !axis.interval.periodic())))
      return std::nullopt;
    link.position[a] = inside;
    const Index owned = axis.shares[position[a]];
    link.edge = link.edge.with(a, direction[a] > 0 ? owned - width : 0, direction[a] < 0 ? width : owned);
    link.ghosts =
        link.ghosts.with(a, link.edge.begin[a] + direction[a] * width, link.edge.end[a] + direction[a] * width);
  }
  link.rank = grid.rank_at(link.position);
  return link;
}

/// The links of the rank at a position, in the order in which that rank lays out what it sends.
std::vector<Link> links_of(const Grid& grid, const Cell& position, HaloShape shape) {
  std::vector<Link> links;
  Box{{}, {1, 1, 1}}.grown(grid.dimensions, 1).for_each_cell([&](const Cell& direction) {
    const auto axes = max_dimensions - std::ranges::count(direction, 0);
    if (axes == 0 || axes > shape.axes_at_once) return;
    if (const auto link = link_toward(grid, position, direction, shape.width)) links.push_back(*link);
  });
  std::ranges::stable_sort(links, {}, &Link::rank);
  return links;
}

/// How many cells a neighbour lays out before those that it sends back along a link.
Index offset_at_neighbour(const Grid& grid, const Link& link, HaloShape shape) {
  Index offset = 0;
  for (const Link& back : links_of(grid, link.position, shape)) {
    if (back.direction + link.direction == Cell{}) break;
    offset += back.edge.count();
  }
  return offset;
}

/// Calls `move(values, count)` for each row of each box, in the order of a buffer.
template <class Move>
void for_each_row(const Block& field, int rows, const std::vector<Box>& boxes, Move move) {
  for (const Box& box : boxes) {
    box.for_each_line([&](const Cell& line) {
      for (int row = 0; row < rows; ++row) move(field.at(line)[row] + box.begin[0], box.size()[0]);
    });
  }
}

}  // namespace

Halo::Halo(const Grid& grid, int rows, HaloShape shape) : rows_(rows) {
  auto links = links_of(grid, {grid.axes[0].position, grid.axes[1].position, grid.axes[2].position}, shape);
  for (const Link& link : links) sent_.push_back(link.edge);
  // In the order in which each neighbour lays them out. PETSc then sends and receives in place.
  std::ranges::reverse(links);
  std::ranges::stable_sort(links, {}, &Link::rank);
  std::vector<PetscSFNode> sources;
  std::set<int> neighbours;
  for (const Link& link : links) {
    received_.push_back(link.ghosts);
    neighbours.insert(link.rank);
    const Index first = offset_at_neighbour(grid, link, shape) / shape.width;
    for (Index k = 0; k < link.ghosts.count() / shape.width; ++k)
      sources.push_back({link.rank, static_cast<PetscInt>(first + k)});
  }
  neighbours_ = static_cast<int>(neighbours.size());
  outgoing_.resize(sources.size() * shape.width * rows);
  incoming_.resize(outgoing_.size());

  MPI_Type_contiguous(static_cast<int>(shape.width * rows), MPI_DOUBLE, &unit_);
  MPI_Type_commit(&unit_);
  const auto units = static_cast<PetscInt>(sources.size());
  check(PetscSFCreate(PETSC_COMM_WORLD, sf_.out()));
  check(PetscSFSetFromOptions(sf_));
  check(PetscSFSetGraph(sf_, units, units, nullptr, PETSC_COPY_VALUES, sources.data(), PETSC_COPY_VALUES));
  // PETSc sets its messages up in the first exchange, which should not be timed or counted as part of a step.
  check(PetscSFBcastBegin(sf_, unit_, outgoing_.data(), incoming_.data(), MPI_REPLACE));
  check(PetscSFBcastEnd(sf_, unit_, outgoing_.data(), incoming_.data(), MPI_REPLACE));
}

Halo::~Halo() {
  sf_ = {};
  MPI_Type_free(&unit_);
}

template <class Work>
void Halo::communicate(const petsc::Event& event, Work work) {
  const Stopwatch watch;
  event.time(work);
  traffic_.seconds += watch.seconds();
}

void Halo::start(const Block& field) {
  communicate(exchange_event_, [&] {
    double* next = outgoing_.data();
    for_each_row(field, rows_, sent_,
                 [&](const double* values, Index count) { next = std::copy_n(values, count, next); });
    check(PetscSFBcastBegin(sf_, unit_, outgoing_.data(), incoming_.data(), MPI_REPLACE));
  });
  traffic_.exchanges += 1;
  traffic_.messages += neighbours_;
  traffic_.bytes += std::ssize(outgoing_) * Index{sizeof(double)};
}

void Halo::finish(const Block& field) {
  communicate(exchange_event_, [&] {
    check(PetscSFBcastEnd(sf_, unit_, outgoing_.data(), incoming_.data(), MPI_REPLACE));
    const double* next = incoming_.data();
    for_each_row(field, rows_, received_, [&](double* values, Index count) {
      std::copy_n(std::exchange(next, next + count), count, values);
    });
  });
}

void Halo::take_max(std::span<double> values) {
  communicate(reduction_event_, [&] { world::take_max(values); });
  traffic_.reductions += 1;
}

void Halo::take_sum(std::span<std::int64_t> values) {
  communicate(reduction_event_, [&] { world::take_sum(values); });
  traffic_.reductions += 1;
}

}  // namespace mdflux
