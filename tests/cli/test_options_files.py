"""Options files as people save them."""
import os
import re
from pathlib import Path

import pytest
from conftest import ROOT, SCHEMES, attempt, refusal, solve

PLAIN = """# Caf\u00e9
-equation burgers
-domain -1,1
-initial_q "-x * (x > 0)"  # a ramp
-da_grid_x 1e2 -ts_max_time 0.1
"""
YAML = "equation: burgers\ndomain: [-1, 1]\ninitial:\n  q: -x * (x > 0)\nda_grid_x: 100\nts: {max_time: 0.1}\n"
TYPOGRAPHIC = (
    PLAIN.replace('"-x', "\u201c\u2212x")
    .replace(')"', ")\u201d")
    .replace("-1,", "\u22121, ")
    .replace("-eq", "\u2013eq")
)

SAVED = {
    "bom.opts": PLAIN.encode("utf-8-sig"),
    "crlf.opts": PLAIN.replace("\n", "\r\n").encode(),
    "cr.opts": PLAIN.replace("\n", "\r").encode(),
    "tabs.opts": PLAIN.replace("n b", "n\t\tb").replace("\n-", "\n\t-").encode(),
    "utf16.opts": PLAIN.encode("utf-16"),
    "utf16be.opts": PLAIN.encode("utf-16-be"),
    "latin1.opts": PLAIN.encode("latin-1"),
    "typographic.opts": TYPOGRAPHIC.replace("n b", "n\u00a0b").encode(),
    "plain.yaml": YAML.encode(),
    "windows.yml": YAML.replace("\n", "\r\n").encode("utf-16"),
}


@pytest.mark.parametrize("name", SAVED)
def test_gives_the_same_run_as_the_command_line(name):
    Path(name).write_bytes(SAVED[name])
    typed = solve("-equation burgers -domain -1,1 -initial_q '-x * (x > 0)' -da_grid_x 100 -ts_max_time 0.1")
    assert solve(f"-options_file {name}", ranks=2)["options"] == typed["options"]


BROKEN = {
    "typo.opts": ("-problem sod\n-clf 0.1\n", "line 2"),
    "comma.opts": ("-problem sod\n\n-cfl 0,4\n", "line 3"),
    "quote.opts": ('-problem sod\n-initial_rho "1 + x\n', "line 2"),
    "spaces.opts": ("-problem sod\n-initial_rho 1 + x\n", "in quotes"),
    "binary.opts": ("-problem sod\n\x01\x02", "not a text file"),
    "huge.opts": ("# padding\n" * 200000, "1 MiB"),
    "self.opts": ("-options_file self.opts", "itself"),
    "syntax.yaml": ("problem: sod\ncfl: [0.4\n", "line"),
    "two.yaml": ("problem: sod\n---\ncfl: 0.1\n", "second"),
    "indented.yaml": (" problem: sod\nda_grid_x: 333\n", "line 2"),
    "after_braces.yaml": ("{problem: sod}\nda_grid_x: 333\n", "line 2"),
    "comma.yaml": ("{problem: sod}, da_grid_x: 333\n", "line 1"),
    "bracket.yaml": ("{problem: sod}\n]\n", "line 2"),
    "on_the_marker.yaml": ("problem: sod\n--- {da_grid_x: 333}\n", "line 2"),
    "after_the_end.yaml": ("problem: sod\n... da_grid_x: 333\n", "line 2"),
    "empty_first.yaml": ("---\n---\nproblem: sod\n", "second"),
    "quote.yaml": ('problem: sod\noutput: "a.h5\nda_grid_x: 333\n\n', "line 2: a quotation mark"),
    "apostrophe.yaml": ("problem: sod\n$$note: 'tis\nda_grid_x: 333\n", "line 2: a quotation mark"),
    "tag.yaml": ("problem: sod\n$$: !inlcude more.yaml\n", "!inlcude"),
    "nested_include.yaml": ("problem: sod\nts:\n  $$: !include more.yaml\n", "line 3"),
    "included_value.yaml": ("problem: sod\noutput: !include name.yaml\n", "line 2"),
    "self.yaml": ("$$: !include self.yaml\n", "itself"),
    "circle.yaml": ("a: &a [*a]\n", "nesting"),
}


@pytest.mark.parametrize("name", BROKEN)
def test_a_broken_file_is_refused_with_its_place(name):
    text, named = BROKEN[name]
    Path(name).write_text(text)
    message = refusal(f"-options_file {name}", ranks=2)
    assert name in message and named in message


@pytest.mark.parametrize(
    "text",
    [
        "--- {problem: sod, da_grid_x: 33}\n...\n",
        "%YAML 1.1\n---\n  problem: sod\n  da_grid_x: !!int 33\n---\n# nothing more\n",
        "da_grid_x: 20\n$$: !include more\nproblem: |\n  sod",
        "$$mesh: &mesh {da_grid_x: 33}\nproblem: sod\n<<: *mesh\n",
    ],
)
def test_yaml_is_read_whole(text):
    Path("mine.yaml").write_text(text)
    Path("more").write_text("da_grid_x: 33\n")
    assert solve("-options_file mine.yaml -ts_max_steps 1")["cells"] == 33


def test_a_hash_within_the_name_of_a_file_starts_no_comment():
    Path("f#1.txt").write_text("0 1\n1 1\n")
    Path("more#1").write_text("-history h#.csv# a comment\n-checkpoint c#\n")
    Path("a.opts").write_text("-problem sod -output run#1.h5 #-cfl 9\n-cfl 0.3#4\n-options_file more#1\n"
                              "-table_f f#1.txt -initial_p f(x)#+1\n-initial_rho 1 -initial_u 0\n")
    options = solve("-options_file a.opts -ts_max_steps 1")["options"]
    assert (options["cfl"], options["initial_p"]) == ("0.3", "f(x)")
    assert {"run#1.h5", "h#.csv", "c#"} < set(os.listdir())


def test_formulas_whose_names_differ_only_in_case_are_not_merged_in_silence():
    run = "-equation advection -ts_max_steps 1"
    assert "-initial_q and -initial_Q are the same" in refusal(f"{run} -initial_q 1 -initial_Q 2")
    assert "-initial_Q" in refusal(run, env={**os.environ, "PETSC_OPTIONS": "-initial_q 1 -initial_Q 2"})
    Path("a.yaml").write_text("initial: {Q: 1}\n")
    assert "one replaces the other" in attempt(f"{run} -options_file a.yaml -initial_q 2").stderr
    for harmless in (f"{run} -initial_q 1 -initial_q 2 -cfl 0.1 -CFL 0.2", "-problem advection_sine -initial_Q 1"):
        result = attempt(harmless)
        assert (result.returncode, result.stderr) == (0, "")


def test_a_missing_file_is_a_file_error():
    assert "nowhere.opts" in refusal("-options_file nowhere.opts", 4, ranks=2)


def test_a_pipe_that_nobody_writes_to_does_not_hang():
    os.mkfifo("pipe")
    assert "nothing to solve" in refusal("-options_file pipe")


def test_an_options_file_is_never_overwritten():
    Path("mine.opts").write_text("-problem sod\n")
    os.symlink("mine.opts", "link")
    assert "overwrite" in refusal("-options_file mine.opts -summary link")
    assert Path("mine.opts").read_text() == "-problem sod\n"


RUNS = sorted((ROOT / "runs").glob("*.opts"))


CELLS_FOR_SOLIDS = 80  # Fewer would miss a bundled problem's solid.


def dimensions_of(path):
    return re.search(r"^-domain (\S+)", path.read_text(), re.MULTILINE)[1].count(",") // 2 + 1


@pytest.mark.parametrize("path", RUNS, ids=lambda path: path.stem)
def test_each_file_in_runs_works_as_an_options_file(path):
    result = attempt(f"-options_file {path} -ts_max_steps 3")
    assert (result.returncode, result.stderr) == (0, "")
    cells = CELLS_FOR_SOLIDS if "-solid" in path.read_text() else {1: 50, 2: 24, 3: 10}[dimensions_of(path)]
    assert solve(f"-options_file {path} -da_grid_x {cells}")["status"] == "finished"


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("path", RUNS, ids=lambda path: path.stem)
def test_no_bundled_problem_raises_a_warning(path, scheme):
    few = 2 * CELLS_FOR_SOLIDS if "-solid" in path.read_text() else 12
    cells = f"-da_grid_x {few}" if scheme == "-space dg" and dimensions_of(path) > 1 else ""
    options = f"-problem {path.stem} {scheme} {cells} -ts_max_steps 3"
    if scheme == "-space dg" and "-euler_viscosity" in path.read_text():
        assert "DG has no diffusive flux" in refusal(options)
    else:
        result = attempt(options)
        assert (result.returncode, result.stderr) == (0, "")


def test_a_file_may_tune_the_other_scheme_but_is_warned_of_other_idle_options():
    Path("mine.opts").write_text("-problem sod -dg_limiter none -dg_order 3 -weno_weights linear -weno_power 1\n")
    warnings = attempt("-options_file mine.opts -dg_riemann hlle -ts_max_steps 1").stderr
    assert re.findall(r"(-\w+) has no effect", warnings) == ["-dg_order", "-dg_riemann", "-weno_power"]


def test_the_command_line_overrides_a_files_alternatives():
    Path("mine.opts").write_text("-problem sod -da_grid_x 50 -cfl 0.3 -boundary_left wall\n")
    options = solve("-options_file mine.opts -cells_per_rank 20 -ts_dt 1e-3 -boundary fixed")["options"]
    assert (options["da_grid_x"], options["ts_dt"], options["boundary_left"]) == ("20", "0.001", "fixed")
