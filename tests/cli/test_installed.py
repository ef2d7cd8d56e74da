"""The installed package, and the examples built against it as a user's own projects."""
import math
import shutil
import subprocess

import h5py
import pytest
from conftest import BUILD, ROOT, attempt, blocks, datasets, refusal, solve


def cmake(*arguments):
    result = subprocess.run(["cmake", *map(str, arguments)], capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    first = tmp_path_factory.mktemp("installed") / "first"
    cmake("--install", BUILD, "--prefix", first)
    return first.rename(first.with_name("moved"))


def built(example, prefix):
    folder = prefix.parent / example
    cmake(
        "-S",
        prefix / "share/mdflux/examples" / example,
        "-B",
        folder,
        "-C",
        BUILD / "tests/toolchain.cmake",
        f"-DCMAKE_PREFIX_PATH={prefix}",
    )
    cmake("--build", folder)
    return folder / example


@pytest.fixture(scope="module")
def isothermal(prefix):
    return built("isothermal", prefix)


def test_the_installed_program_runs_an_installed_problem(prefix):
    assert (prefix / "share/mdflux/jobscripts").is_dir()
    assert (
        solve(f"-options_file {prefix}/share/mdflux/runs/sod.opts", 2, program=prefix / "bin/mdflux")["time"] == 0.2
    )


@pytest.mark.parametrize(
    "scheme, cells, order",
    [
        ("", "40,80", 4),
        ("-ts_mdrk_type thdrk5 -weno_splitting local", "80,160", 5),
        ("-space dg -dg_order 3", "20,40", 3),
        ("-space dg -ts_mdrk_type taylor4", "20,40", 4),
    ],
)
def test_a_users_equation_converges_at_the_schemes_order(isothermal, scheme, cells, order):
    wave = ROOT / "examples/isothermal/simple_wave.opts"
    study = solve(f"-options_file {wave} {scheme} -convergence {cells}", 2, program=isothermal)["convergence"]
    assert study[1]["orders"]["rho"]["l2"] > order - 0.25


@pytest.mark.parametrize("scheme", ["weno", "dg"])
def test_a_users_equation_gets_walls_positivity_and_restarts(isothermal, scheme):
    options = "-equation isothermal -isothermal_c 2 -riemann_left 1,-20 -riemann_right 1e-4,9 -boundary wall"
    options += f" -ts_max_time 0.05 -space {scheme}"
    assert max(solve(options + " -output whole.h5", program=isothermal)["conservation_drift"].values()) < 1e-13
    solve(options + " -output parts.h5 -checkpoint c.h5 -ts_max_steps 20", 3, program=isothermal)
    solve("-restart c.h5", 2, program=isothermal)
    assert datasets("parts.h5") == datasets("whole.h5")
    assert "isothermal" in refusal("-restart c.h5", 4)


ACOUSTICS = """
struct Acoustics {
  static constexpr auto name = "acoustics";
  static constexpr std::array conserved_names{"p", "v"};
  template <class Real> mdflux::State<Real, 2> flux(const mdflux::State<Real, 2>& q) const { return {q[1], q[0]}; }
  template <class Real> Real max_speed(const mdflux::State<Real, 2>&) const { return 1.0; }
};
"""


def test_a_flux_and_a_speed_bound_suffice(prefix):
    examples = prefix / "share/mdflux/examples"
    project = shutil.copytree(examples / "isothermal", examples / "minimal")
    (project / "CMakeLists.txt").write_text(
        (project / "CMakeLists.txt").read_text().replace("isothermal", "minimal")
    )
    source = blocks("docs/architecture.md", "cpp")[0].replace("int main", ACOUSTICS + "int main")
    (project / "minimal.cpp").write_text(source.replace("run<Traffic>", "run<Traffic, Acoustics>"))
    program = built("minimal", prefix)

    sound = (
        "-equation acoustics -initial_p sin(2*pi*x) -initial_v 0 -exact_p sin(2*pi*x)*cos(2*pi*t) -ts_max_time 0.4"
    )
    for scheme in ("weno", "dg -dg_limiter none"):
        study = solve(f"{sound} -space {scheme} -convergence 20,40", program=program)["convergence"]
        assert study[1]["orders"]["p"]["l2"] > 3.8
    # On the left the waves almost stand still.
    jam = solve(
        "-equation traffic -riemann_left 0.5001 -riemann_right 1 -ts_max_time 0.4 -output jam.h5", program=program
    )
    assert jam["errors"]["cars"]["l1"] < 0.005
    with h5py.File("jam.h5") as file:
        assert file["fields/cars"][-1].max() < 1.001


def test_the_ode_example_converges_and_answers_petscs_options(prefix):
    pendulum = built("ode", prefix)

    def error(options):
        return float(attempt(options, program=pendulum).stdout.split()[-1])

    custom = "custom -ts_mdrk_b1 1 -ts_mdrk_b2 1/2"
    for method, order in {"tdrk4": 4, "thdrk5": 5, custom: 2}.items():
        errors = [error(f"-ts_mdrk_type {method} -steps {steps}") for steps in (50, 100)]
        assert math.log2(errors[0] / errors[1]) == pytest.approx(order, abs=0.2)
    printed = attempt("-ts_mdrk_type tdrk5 -ts_monitor -ts_view", program=pendulum).stdout
    assert "100 TS dt" in printed and "tdrk5: order 5" in printed
