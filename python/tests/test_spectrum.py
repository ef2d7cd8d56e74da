"""The kinetic energy in shells of wavenumber."""

import random
import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose

from mdflux import BadInput, Result
from mdflux.__main__ import main

GAS = "-equation euler -initial_p 1 -ts_max_time 0"


def test_each_mode_falls_into_its_shell(solve):
    flow = "-initial_rho 4 -initial_u 1+sin(2*y) -initial_v 3*cos(6*x+8*z) -initial_w 0"
    result = Result(solve("modes.h5", f"{GAS} {flow} -domain 0,pi,0,pi,0,pi/2 -da_grid_x 20"))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        wavenumbers, energy = result.spectrum()
    assert_allclose(wavenumbers[:6], [0, 2, 4, 6, 8, 10])
    assert_allclose(energy, [2, 1, 0, 0, 0, 9] + [0] * (len(energy) - 6), atol=1e-13)


@pytest.mark.parametrize("seed", range(6))
def test_the_shells_of_noise_add_up_to_its_mean_kinetic_energy(solve, seed):
    pick, axes = random.Random(seed), "xyz"[:seed % 3 + 1]
    grid = " ".join(f"-da_grid_{axis} {pick.randint(7, 16)}" for axis in axes)
    domain = ",".join(f"0,{pick.uniform(0.5, 3)}" for _ in axes)
    speeds = " ".join(f"-initial_{name} random({k})-0.3" for k, name in enumerate("uvw"[:len(axes)]))
    result = Result(solve(f"noise{seed}.h5", f"{GAS} -initial_rho 1+random(9) {speeds} {grid} -domain {domain}"))
    twice = sum(result.field(name).values * result.field(f"rho_{name}").values for name in "uvw"[:len(axes)])
    assert result.spectrum().energy.sum() == pytest.approx(twice.mean() / 2, rel=1e-13)


@pytest.mark.parametrize("options, energy", [
    ("-equation shallow_water -initial_h 2 -initial_u sin(2*pi*x)", 0.5),
    ("-equation burgers -initial_q sin(2*pi*x)", 0.25),
    ("-equation mhd -initial_rho 1 -initial_p 1 -initial_u 0 -initial_w sin(2*pi*x) -initial_Bx 1", 0.25),
])
def test_other_equations_have_their_own_energy(solve, options, energy):
    assert Result(solve("other.h5", f"{options} -ts_max_time 0")).spectrum().energy[1] == pytest.approx(energy)


@pytest.mark.parametrize("sides", ["-boundary wall", "-boundary_bottom wall -boundary_top outflow"])
def test_sides_that_are_not_periodic_get_a_warning(solve, sides):
    result = Result(solve("walls.h5", f"{GAS} -initial_rho 1 -initial_u y -domain 0,1,0,1 -da_grid_x 8 {sides}"))
    with pytest.warns(UserWarning, match="not periodic"):
        result.spectrum()


def test_a_file_without_the_density_is_refused(solve):
    with pytest.raises(BadInput, match="needs rho"):
        Result(solve("few.h5", "-problem density_wave -ts_max_time 0 -output_variables u")).spectrum()


def test_the_command_writes_and_draws_a_spectrum(solve, tmp_path):
    path = solve("wave.h5", "-equation burgers -initial_q sin(2*pi*x) -ts_max_time 0.1")
    for name in ("a.csv", "a.png"):
        assert main([str(path), "--spectrum", "-o", str(tmp_path / name)]) == 0
    assert np.array_equal(np.loadtxt(tmp_path / "a.csv", delimiter=",", skiprows=1).T, Result(path).spectrum())
