"""The installed package, and the examples built against it as a user's own projects."""
import math
import re
import subprocess
from pathlib import Path

import h5py
import numpy as np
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


PROGRAMS = {}


def built(example, prefix, sources=None):
    """An example's program. A released example that is still the same, byte for byte, is not compiled twice."""
    sources = sources or prefix / "share/mdflux/examples"
    project = tuple((sources / example / name).read_bytes() for name in ("CMakeLists.txt", f"{example}.cpp"))
    if project not in PROGRAMS:
        PROGRAMS[project] = build(example, prefix, sources)
    return PROGRAMS[project]


def build(example, prefix, sources):
    folder = prefix.parent / sources.name / example
    cmake(
        "-S",
        sources / example,
        "-B",
        folder,
        "-C",
        BUILD / "tests/toolchain.cmake",
        f"-DCMAKE_PREFIX_PATH={prefix}",
        "-DCMAKE_BUILD_TYPE=Release",  # So that a build with sanitizers passes on its own level.
    )
    cmake("--build", folder)
    return folder / example


@pytest.fixture(scope="module")
def isothermal(prefix):
    return built("isothermal", prefix)


def test_the_installed_program_runs_an_installed_problem(prefix):
    assert (prefix / "share/mdflux/jobscripts").is_dir()
    for linked in ("examples/kpp/kpp.cpp", "include/mdflux/ts.hpp", "python/mdflux/result.py"):
        assert (prefix / "share/doc/mdflux/docs/.." / linked).is_file()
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
@pytest.mark.parametrize("folder", ["examples", "tests/released/release1"])
def test_the_examples_options_file_raises_no_warning(isothermal, folder, scheme):
    wave = ROOT / folder / "isothermal/simple_wave.opts"
    result = attempt(f"-options_file {wave} -space {scheme}", program=isothermal)
    assert (result.returncode, result.stderr) == (0, "")


@pytest.mark.parametrize("scheme", ["weno", "dg"])
def test_a_users_equation_gets_walls_positivity_and_restarts(isothermal, scheme):
    options = "-equation isothermal -isothermal_c 2 -riemann_left 1,-20 -riemann_right 1e-4,9 -boundary wall"
    options += f" -ts_max_time 0.05 -space {scheme}"
    assert max(solve(options + " -output whole.h5", program=isothermal)["conservation_drift"].values()) < 1e-13
    solve(options + " -output parts.h5 -checkpoint c.h5 -ts_max_steps 20", 3, program=isothermal)
    solve("-restart c.h5", 2, program=isothermal)
    assert datasets("parts.h5") == datasets("whole.h5")
    assert "isothermal" in refusal("-restart c.h5", 4)


@pytest.mark.parametrize("scheme", ["weno", "dg"])
@pytest.mark.parametrize("top", ["wall", "outflow", "fixed"])
def test_a_users_gas_rests_under_gravity(isothermal, scheme, top):
    column = "-equation isothermal -domain 0,3 -da_grid_x 60 -initial_rho 'exp(-x)' -initial_u 0 -source_rho_u -rho"
    summary = solve(f"{column} -space {scheme} -boundary_left wall -boundary_right {top} -exact_rho 'exp(-x)' "
                    "-ts_max_time 300", program=isothermal)
    assert summary["errors"]["rho"]["linf"] < 2e-3


ACOUSTICS = """
struct Sound {
  static constexpr auto name = "acoustics";
  static constexpr std::array conserved_names{"p", "v"};
  template <class Real> mdflux::State<Real, 2> flux(const mdflux::State<Real, 2>& q) const { return {q[1], q[0]}; }
  template <class Real> Real max_speed(const mdflux::State<Real, 2>&) const { return 1.0; }
};
"""

DECAY = """
struct Decay : Traffic {
  static constexpr auto name = "decay";
  static constexpr std::array primitive_names{"w"};
  static mdflux::State<double, 1> to_conserved(const mdflux::State<double, 1>& w) { return {std::exp(w[0])}; }
  static mdflux::State<double, 1> to_primitive(const mdflux::State<double, 1>& q) { return {std::log(q[0])}; }
  template <class Real> mdflux::State<Real, 1> source(const mdflux::State<Real, 1>& q) const { return {-q[0]}; }
  template <class Real> mdflux::State<Real, 1> positive(const mdflux::State<Real, 1>& q) { return q; }
};
"""

# The manual's gas, with mistakes that options turn on.
SLIPS = """
struct GasWithSlips : Gas {
  double left = 1.0, speed = 1.0, wind = 0.0;
  auto parameters() {
    using mdflux::Parameter;
    return std::array{Gas::parameters()[0], Parameter{"left", &left, ""}, Parameter{"speed", &speed, ""},
                      Parameter{"wind", &wind, ""}};
  }
  template <class Real> State<Real, 2> flux(const State<Real, 2>& q) const {
    const State<Real, 2> f = Gas::flux(q);
    return {f[0] + wind * q[0], f[1] + wind * q[1]};
  }
  template <class Real> Real max_speed(const State<Real, 2>& q) const { return speed * Gas::max_speed(q); }
  template <class Real> auto eigenvectors(const State<Real, 2>& q) const {
    auto waves = Gas::eigenvectors(q);
    for (auto& row : waves.left) row = {left * row[0], left * row[1]};
    return waves;
  }
};
"""

# mdflux had no equation of this name in release 2.
MHD = """
struct Mhd : Traffic {
  static constexpr auto name = "mhd";
};
"""

PAGE = "docs/equations.md"
SHOWN = "".join(blocks(PAGE, "text")).splitlines()


@pytest.fixture(scope="module")
def minimal(prefix):
    """The manual's equations, and a 1D one that shares the name of a 2D one."""
    project = prefix.parent / "manual/traffic"
    project.mkdir(parents=True)
    (project / "CMakeLists.txt").write_text(blocks(PAGE, "cmake")[0])
    first, *others = blocks(PAGE, "cpp")
    structs = "".join([*(block for block in others if block.startswith("struct")), ACOUSTICS, DECAY, SLIPS, MHD])
    members = "".join(block for block in others if not block.startswith("struct"))
    structs = structs.replace("  // The optional members go here.\n", members)
    source = first.replace("int main", structs + "int main")
    equations = "Traffic, Acoustics, Sound, Crystal, Muffled, Growth, Decay, GasWithSlips, Mhd"
    source = source.replace("run<Traffic>", f"run<{equations}>")
    (project / "traffic.cpp").write_text(source)
    return built("traffic", prefix, project.parent)


def warnings(options, program, ranks=1):
    result = attempt(options, ranks, program=program)
    assert result.returncode == 0, result.stderr
    return result.stderr.splitlines()


def test_the_manuals_first_run_prints_what_the_page_shows(minimal):
    options, shown = re.search(r"build/traffic (.*?)\n(.*)", blocks(PAGE, "console")[0], re.DOTALL).groups()
    printed = attempt(options, program=minimal).stdout
    assert [line for line in shown.splitlines() if line.strip() != "..." and line not in printed] == []


@pytest.mark.parametrize(
    "options",
    [
        "gas -gas_c 3 -riemann_left 2,1 -riemann_right 1,-2 -boundary wall -weno_average roe -weno_splitting local",
        "crystal -crystal_c 1,2 -domain 0,1,0,1 -da_grid_x 10 -boundary wall -initial_p x -initial_u 0",
        "acoustics -domain 0,1,0,1 -da_grid_x 10 -initial_p x -initial_u 0",
    ],
)
def test_the_only_warning_is_of_the_member_that_is_not_const(minimal, options):
    (warning,) = warnings(f"-equation {options} -ts_max_time 0.05", minimal)
    assert "`positive`" in warning and warning in SHOWN


def test_mistakes_in_an_equation_are_reported_as_the_page_shows(minimal):
    gas = "-equation gas -riemann_left 2,0 -riemann_right 1,0 -ts_max_time 0.1"
    assert refusal(f"{gas} -gas_left 2 -output gas.h5", program=minimal) in SHOWN
    assert list(Path().iterdir()) == []
    _, warning = warnings(f"{gas} -gas_speed 0.8 -convergence 10,20,40", minimal)
    assert "max_speed" in warning and warning in SHOWN
    assert "max_speed is too small" in refusal(f"{gas} -gas_speed 0.1", program=minimal)


@pytest.mark.parametrize("scheme", ["weno", "dg"])
def test_no_mass_crosses_a_wall_though_the_flux_has_no_mirror_image(minimal, scheme):
    mass = solve(f"-equation gas -gas_wind 0.2 -gas_speed 1.3 -initial_rho 1 -initial_u 0 -boundary wall "
                 f"-space {scheme} -ts_max_time 1", program=minimal)["budget"]["rho"]
    assert mass["final"] == pytest.approx(1, abs=1e-13)


def test_the_verdict_on_an_equation_is_the_same_on_any_ranks(minimal):
    """The density is largest on two ranks, and the flow is fastest in one cell."""
    gas = "-equation gas -initial_rho 1+(abs(x-0.5)>0.3) -initial_u x+9*(abs(x-0.805)<0.001) -da_grid_x 100"
    alone, shared = (refusal(f"{gas} -gas_speed 0.1 -ts_max_time 1", ranks=n, program=minimal) for n in (1, 3))
    assert alone == shared
    assert "At rho = 2, m = 19.61, it is 1.0805, but the flux has a wave of speed 10.805" in alone


MEMBERS = {
    "name": 'static constexpr auto name = "sound";',
    "conserved_names": 'static constexpr std::array conserved_names{"p", "u"};',
    "flux": "template <class Real> State<Real, 2> flux(const State<Real, 2>& q) const { return q; }",
    "max_speed": "template <class Real> Real max_speed(const State<Real, 2>& q) const { return q[0]; }",
}
MISTAKES = [
    *((member, "") for member in MEMBERS),
    ("name", 'const char* name = "sound";'),
    ("conserved_names", 'static constexpr const char* conserved_names[]{"p", "u"};'),
    ("flux", MEMBERS["flux"].replace(") const", ")")),
    ("flux", "State<double, 2> flux(const State<double, 2>& q) const { return q; }"),
    ("flux", "State<mdflux::Pack, 2> flux(const State<mdflux::Pack, 2>& q) const { return q; }"),
    ("flux", "template <class Real> State<Real, 1> flux(const State<Real, 2>& q) const { return {q[0]}; }"),
    ("dimensions", MEMBERS["flux"].replace("q)", "q, int axis)")),
    ("max_speed", MEMBERS["max_speed"].replace(") const", ")")),
    ("max_speed", MEMBERS["flux"].replace("flux", "max_speed")),
    ("vectors", "static constexpr int dimensions = 2; static constexpr std::array vectors{1};"),
    ("source", "template <class Real> State<Real, 2> source(const State<Real, 2>& q) { return q; }"),
    ("diffused", 'static constexpr std::array diffusivities{mdflux::Coefficient{"nu", ""}}; '
                 "template <class Real> State<Real, 2> diffused(const State<Real, 2>& q) { return q; }"),
]


def test_the_first_compile_error_names_the_member(prefix, tmp_path):
    """All the mistakes share one compilation, in which each must fail just one assertion."""
    source = "#include <mdflux/mdflux.hpp>\nusing mdflux::State;\n"
    for k, (member, text) in enumerate(MISTAKES):
        members = {**MEMBERS, "flux" if member == "dimensions" else member: text}
        source += f"struct Mistake{k} {{ {' '.join(members.values())} }};\n"
        source += f"int run{k}() {{ return mdflux::run<Mistake{k}>(0, nullptr); }}\n"
    (tmp_path / "mistakes.cpp").write_text(source)
    compiler = re.search(r'CMAKE_CXX_COMPILER "(.*?)"', (BUILD / "tests/toolchain.cmake").read_text())[1]
    command = [compiler, "-std=c++20", "-fsyntax-only", f"-I{prefix}/include", "mistakes.cpp"]
    report = subprocess.run(command, capture_output=True, text=True).stderr
    errors = [line for line in report.splitlines() if "error:" in line]
    assertions = [line for line in errors if "static" in line.split("error:")[1][:10]]
    assert errors[0] == assertions[0]
    assert [re.search(r"`(\w+)`", line)[1] for line in assertions] == [member for member, _ in MISTAKES]
    assert any(SHOWN[0].split("failed: ")[1] in line for line in assertions)


@pytest.mark.parametrize("method", ["tdrk4", "taylor4 -space dg -dg_limiter none"])
def test_a_users_source_keeps_the_order(minimal, method):
    growth = "growth -initial_q 1 -let_e exp(x*t) -exact_q e -boundary given -boundary_q e"
    # With the formula, w = log(cars) obeys dw/dt = -1 - 3w.
    decay = "decay -initial_w 0 -source_cars -3*w*cars -exact_w (exp(-3*t)-1)/3"
    for problem in (growth, decay):
        options = f"-equation {problem} -ts_mdrk_type {method} -ts_max_time 0.5 -convergence 10,20"
        (orders,) = solve(options, program=minimal)["convergence"][1]["orders"].values()
        assert orders["l2"] > 3.7


def test_a_users_coefficients_carry_sound_through_an_interface(prefix):
    layered = built("layered", prefix)
    pulse = f"-options_file {ROOT}/examples/layered/interface.opts -da_grid_x 400"
    for scheme, most in [("weno", 0.01), ("dg", 0.002)]:
        summary = solve(f"{pulse} -space {scheme} -output a.h5", 2, program=layered)
        assert summary["errors"]["p"]["relative_l2"] < most
        with h5py.File("a.h5") as output:
            assert list(output["coefficients/density"][[0, -1]]) == [1, 4]
    assert warnings(pulse, layered) == []
    for scheme in ("weno", "dg"):
        rest = "-layered_density x<0.013?1:2 -initial_p 1 -initial_u 0 -exact_p 1 -da_grid_x 40"
        assert solve(f"{pulse} {rest} -space {scheme}", program=layered)["errors"]["p"]["linf"] < 1e-14


def test_a_users_nonlinear_diffusion_spreads_as_barenblatt_found(prefix):
    aquifer = built("aquifer", prefix)
    mound = f"-options_file {ROOT}/examples/aquifer/mound.opts"
    assert warnings(mound, aquifer) == []
    for more in ("", "-preset turbulence", "-ts_mdrk_type taylor4"):
        summary = solve(f"{mound} {more} -da_grid_x 200 -output a.h5", 2, program=aquifer)
        assert summary["errors"]["h"]["l1"] < 1e-3 and summary["conservation_drift"]["h"] < 1e-13
        with h5py.File("a.h5") as output:
            assert output["fields/h"][...].min() >= 0


def test_a_users_viscosity_sticks_to_a_wall(minimal):
    channel = ("-equation muffled -domain 0,1,0,1 -da_grid_x 12 -initial_p 0 -initial_u 0 -boundary_left no_slip "
               "-boundary_right no_slip -boundary_right_v 1 -exact_v x -ts_max_time 5")
    assert solve(f"{channel} -muffled_nu 0.5", program=minimal)["errors"]["v"]["linf"] < 1e-9
    assert "give -muffled_nu" in refusal(channel, program=minimal)
    assert "has no temperature" in refusal(f"{channel} -muffled_nu 0.5 -boundary_left_T 1", program=minimal)


def test_a_users_equation_meets_a_solid(minimal):
    channel = ("-equation muffled -muffled_nu 0.5 -domain 0,1,0,1 -da_grid_x 20 -initial_p 0 -initial_u 0 "
               "-solid x-s -boundary_left wall -boundary_right no_slip -boundary_right_v 1 -exact_v (x-s)/(1-s) "
               "-ts_max_time 5")
    assert solve(f"{channel} -let_s 0.2", program=minimal)["errors"]["v"]["linf"] < 1e-7
    # Taking this surface for the nearest face would make an error of 0.012.
    assert solve(f"{channel} -let_s 0.19", program=minimal)["errors"]["v"]["linf"] < 2e-4
    # A medium with a preferred direction has no oblique mirror, and must not leak through one.
    pulse = ("-equation crystal -crystal_c 1,2 -domain 0,1,0,1 -da_grid_x 20 -boundary wall -solid y-0.3*x-0.1 "
             "-initial_p exp(-40*((x-0.5)^2+(y-0.5)^2)) -initial_u 0 -ts_max_time 0.5")
    assert solve(pulse, program=minimal)["budget"]["p"]["solid"] == 0


def monotone_kpp(cells):
    """The rotating wave by Lax and Friedrichs's scheme, which is sure to converge to the entropy solution."""
    centres = (np.arange(cells) + 0.5) * 4 / cells
    u = np.where((centres - 2) ** 2 + (centres[:, None] - 2.5) ** 2 < 1, 3.5 * np.pi, np.pi / 4).astype(np.float32)
    for _ in range(cells // 4):  # The CFL number is 1.
        for flux, v in ((np.sin, u), (np.cos, u.T)):
            f = flux(v)
            v[:, 1:-1] -= 0.5 * np.diff(f[:, 1:] + f[:, :-1] - np.diff(v))
    return u


def test_the_rotating_wave_converges_to_the_entropy_solution(prefix):
    kpp = built("kpp", prefix)
    wave = f"-options_file {ROOT}/examples/kpp/rotating_wave.opts -output kpp.h5"
    reference = monotone_kpp(800)

    def errors(scheme, n):
        assert warnings(f"{wave} -space {scheme} -da_grid_x {n}", kpp) == []
        with h5py.File("kpp.h5") as output:
            return abs(output["fields/u"][-1] - reference.reshape(n, 800 // n, n, -1).mean(axis=(1, 3)))

    for scheme in ("dg -dg_order 2", "weno"):
        coarse, fine = errors(scheme, 40), errors(scheme, 80)
        assert fine.mean() < min(0.6 * coarse.mean(), 0.2)
        # Near (-0.4, 0.9) two turns of the spiral lie apart. A wrong solution joins them there, and is off by 3.
        assert fine[67:69, 30:34].max() < 1


def test_a_users_equation_gets_the_central_flux(minimal):
    wave = "-initial_rho 1+0.2*sin(2*pi*x) -initial_u 0.5 -ts_max_time 0.1 -cfl 0.05 -convergence 32,64,128"
    study = solve(f"-equation gas {wave} -weno_weights central", program=minimal)
    assert study["steps_with_shocks"] == 0 and study["convergence"][2]["orders"]["rho"]["l2"] > 5.5
    jam = "-equation traffic -riemann_left 0.2 -riemann_right 1 -ts_max_time 0.4 -preset turbulence"
    assert solve(jam, program=minimal)["errors"]["cars"]["l1"] < 0.005
    # The wind changes the flux, and leaves the two-point flux behind.
    windy = f"-equation gas {wave} -gas_wind 0.001 -weno_weights central"
    assert "two_point_flux is not a symmetric form of the flux" in refusal(windy, program=minimal)


def test_a_users_own_mhd_takes_the_place_of_the_built_in_one(minimal):
    run = "-equation mhd -riemann_left 0.2 -riemann_right 0.7 -ts_max_time 0.1"
    assert len(solve(run, program=minimal)["budget"]) == 1
    assert "mhd has no flux along y" in refusal(f"{run} -domain 0,1,0,1", program=minimal)


def test_a_flux_and_a_speed_bound_suffice(minimal):
    sound = (
        "-equation acoustics -initial_p sin(2*pi*x) -initial_v 0 -exact_p sin(2*pi*x)*cos(2*pi*t) -ts_max_time 0.4"
    )
    for scheme in ("weno", "dg -dg_limiter none"):
        study = solve(f"{sound} -space {scheme} -convergence 20,40", program=minimal)["convergence"]
        assert study[1]["orders"]["p"]["l2"] > 3.8
    # On the left the waves almost stand still.
    jam = solve(
        "-equation traffic -riemann_left 0.5001 -riemann_right 1 -ts_max_time 0.4 -output jam.h5", program=minimal
    )
    assert jam["errors"]["cars"]["l1"] < 0.005
    with h5py.File("jam.h5") as file:
        assert file["fields/cars"][-1].max() < 1.001


@pytest.mark.parametrize("boundary, domain", [("periodic", "0,2,0,1"), ("wall", "0,1,0,0.5")])
@pytest.mark.parametrize(
    "equation, a, b", [("acoustics", 1, 1), ("crystal", 1, 1), ("crystal -crystal_c 0.5,2", 0.5, 2)]
)
def test_a_users_equation_converges_in_2d(minimal, equation, a, b, boundary, domain):
    """A standing wave, with the speeds a and b along the axes. The walls are at its nodes."""
    k = math.hypot(a, 2 * b)
    wave = f"-initial_p cos(pi*x)*cos(2*pi*y) -initial_u 0 -exact_p cos(pi*x)*cos(2*pi*y)*cos({k}*pi*t)"
    wave += f" -exact_u {a / k}*sin(pi*x)*cos(2*pi*y)*sin({k}*pi*t)"
    wave += f" -exact_v {2 * b / k}*cos(pi*x)*sin(2*pi*y)*sin({k}*pi*t)"
    options = f"-equation {equation} -domain {domain} -boundary {boundary} {wave} -ts_max_time 0.3"
    finer = solve(f"{options} -convergence 40,80", 2, program=minimal)["convergence"][1]
    for name in "puv":
        assert finer["orders"][name]["l2"] > 3.8 and finer["errors"][name]["linf"] < 1e-4


@pytest.mark.parametrize(
    "options, words",
    [
        ("traffic -domain 0,1,0,1", "traffic has no flux along y"),
        ("acoustics -domain 0,1,0,1,0,1", "acoustics has no flux along z"),
        ("crystal -domain 0,1,0,1,0,1", "crystal has no flux along z"),
        ("crystal", "crystal is not defined in 1D"),
        ("crystal -domain 0,1,0,1 -crystal_c 2", "each axis needs a number greater than 0"),
    ],
)
def test_a_users_equation_is_refused_on_axes_that_it_lacks(minimal, options, words):
    assert words in refusal(f"-equation {options} -ts_max_time 1", program=minimal)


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


RELEASE_1 = ROOT / "tests/released/release1"


def test_release_1s_equation_program_still_builds_and_converges(prefix):
    program = built("isothermal", prefix, RELEASE_1)
    wave = f"-options_file {RELEASE_1}/isothermal/simple_wave.opts"
    for scheme in ("weno", "dg"):
        study = solve(f"{wave} -space {scheme} -convergence 40,80", 2, program=program)["convergence"]
        assert study[1]["orders"]["rho"]["l2"] > 3.75


def test_release_1s_ode_program_still_builds_and_converges(prefix):
    pendulum = built("ode", prefix, RELEASE_1)
    coarse, fine = (float(attempt(f"-steps {steps}", program=pendulum).stdout.split()[-1]) for steps in (50, 100))
    assert math.log2(coarse / fine) == pytest.approx(4, abs=0.2)


@pytest.mark.parametrize("example", ["isothermal", "kpp", "layered"])
def test_release_2s_equation_programs_still_build_and_conserve(prefix, example):
    folder = ROOT / "tests/released/release2"
    (options,) = (folder / example).glob("*.opts")
    summary = solve(f"-options_file {options} -da_grid_x 40", 2, program=built(example, prefix, folder))
    assert summary["status"] == "finished" and max(summary["conservation_drift"].values()) < 1e-12
