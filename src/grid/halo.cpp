#include "grid/halo.hpp"

#include "support/stopwatch.hpp"
#include "support/world.hpp"

namespace mdflux {

using petsc::check;

Halo::Halo(const Grid& grid, int rows, Index width) : grid_(grid), rows_(rows), width_(width) {
  check(DMDACreate1d(PETSC_COMM_WORLD, grid.domain.periodic() ? DM_BOUNDARY_PERIODIC : DM_BOUNDARY_GHOSTED,
                     static_cast<PetscInt>(2 * width * world::ranks()), rows, static_cast<PetscInt>(width), nullptr,
                     dm_.out()));
  check(DMSetUp(dm_));

  check(DMCreateGlobalVector(dm_, edges_.out()));
  check(DMCreateLocalVector(dm_, with_ghosts_.out()));
  // PETSc sets its messages up in the first exchange, which should not be timed or counted as part of a step.
  check(DMGlobalToLocal(dm_, edges_, INSERT_VALUES, with_ghosts_));
}

template <class Work>
void Halo::communicate(const petsc::Event& event, Work work) {
  const Stopwatch watch;
  event.time(work);
  traffic_.seconds += watch.seconds();
}

void Halo::start(Rows field) {
  communicate(exchange_event_, [&] {
    PetscScalar* edges = nullptr;
    check(VecGetArrayWrite(edges_, &edges));
    for (Index i = 0; i < 2 * width_; ++i) {
      const Index cell = i < width_ ? i : grid_.owned - 2 * width_ + i;
      for (int row = 0; row < rows_; ++row) edges[i * rows_ + row] = field[row][cell];
    }
    check(VecRestoreArrayWrite(edges_, &edges));
    check(DMGlobalToLocalBegin(dm_, edges_, INSERT_VALUES, with_ghosts_));
  });
  const int neighbours =
      grid_.owned == grid_.cells ? 0 : (grid_.at_left_end() ? 0 : 1) + (grid_.at_right_end() ? 0 : 1);
  traffic_.exchanges += 1;
  traffic_.bytes += neighbours * width_ * rows_ * Index{sizeof(double)};
}

void Halo::finish(Rows field) {
  communicate(exchange_event_, [&] {
    check(DMGlobalToLocalEnd(dm_, edges_, INSERT_VALUES, with_ghosts_));
    const PetscScalar* received = nullptr;
    check(VecGetArrayRead(with_ghosts_, &received));
    for (Index i = 0; i < width_; ++i) {
      for (int row = 0; row < rows_; ++row) {
        if (!grid_.at_left_end()) field[row][i - width_] = received[i * rows_ + row];
        if (!grid_.at_right_end()) field[row][grid_.owned + i] = received[(3 * width_ + i) * rows_ + row];
      }
    }
    check(VecRestoreArrayRead(with_ghosts_, &received));
  });
}

void Halo::take_max(std::span<double> values) {
  communicate(reduction_event_, [&] { world::take_max(values); });
  traffic_.reductions += 1;
}

}  // namespace mdflux
