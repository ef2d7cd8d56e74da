"""Reads a page of the manual, and runs its examples as a reader would.

An example is one of these:
- an `sh` or `python` block, with its output in a `text` block straight after it, or with none shown;
- a `console` or `text` block whose commands start with `$ `, each followed by its output.

The output may leave out lines, `...` stands for any part of a word, and numbers may be off by 2 %. It may also show
a CSV or JSON file that the command names. A block is not run if the line before it is `<!-- Not tested: WHY -->`.
Nor are the commands of NOT_RUN, and those that need what they make. A job for a scheduler is only written.
"""
import contextlib
import io
import math
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from conftest import BUILD, ROOT, SOLVER

from mdflux.__main__ import main as plot

BLOCK = re.compile(r"^(<!-- Not tested: .*-->\n+)?( *)```(\w*)\n((?:.*\n)*?)\2```$", re.MULTILINE)
# A here-document, or a line with its continuations.
COMMAND = r"(?:.*<<-? *['\"]?(?P<end>\w+)['\"]?.*\n(?:.*\n)*?(?P=end)\n|(?:.*\\\n)*.+\n)"
NUMBER = re.compile(r"(?<![\w.])[-+]?\d+\.?\d*(?:e[-+]?\d+)?")

NOT_RUN = re.compile(
    r"""(^|\s)(sudo|apt-get|apt|dpkg|module|pip|git|cmake|cpack|make|g\+\+|mpicxx)\s  # Installs or builds.
    | \s(/usr/|/opt/|~/|"?\$HOME)                                             # Needs an installation.
    | \bctest\b | scripts/(test|lint) | \.ci/run                              # Tests.
    | ^(sbatch|srun|qsub|squeue|paraview)\b                                   # Needs a scheduler or a display.
    | scaling\ measure | mdflux_benchmarks | \bbenchmarks/                    # Measures speed.
    """,
    re.VERBOSE,
)
WRITTEN = re.compile(r"\s(?:-o|-output|-summary|-history|-checkpoint|--folder) (\S+)")
PLOT = re.compile(r"(scripts/|mdflux-)plot ")
# A run is long if cells^(D + 1) is more than this. By dimension, it is then cut down to SMALL_GRID cells along x.
MOST_WORK = 1e7
SMALL_GRID = {1: 100, 2: 24, 3: 10}


class Example(NamedTuple):
    language: str
    source: str
    output: str


def examples(page):
    text = page.read_text()
    blocks = list(BLOCK.finditer(text))
    for block, after in zip(blocks, [*blocks[1:], None]):
        not_tested, _, language, _ = block.groups()
        if not_tested:
            continue
        if is_transcript(block):
            for source, _, output in re.findall(rf"^\$ ({COMMAND})((?:(?!\$ ).*\n)*)", body(block), re.MULTILINE):
                yield Example("sh", source, output)
        elif language in ("sh", "python"):
            shown = after and after[3] == "text" and not is_transcript(after)
            shown = shown and not text[block.end():after.start()].strip()
            yield Example(language, body(block), body(after) if shown else "")


def body(block):
    return re.sub(f"^{block[2]}", "", block[4], flags=re.MULTILINE)


def is_transcript(block):
    return block[3] in ("console", "text") and body(block).startswith("$ ")


def shortened(command, must_be_small):
    """The command on a small grid if it is long, or if nothing is gained by running it whole."""
    if re.search(r"submit (slurm|pbs) ", command):
        return command if "--dry-run" in command else re.sub(r"\s--\s", " --dry-run -- ", command, count=1)
    if re.search(r"submit local (strong|weak)", command):
        # Of two values for a setting, the later one holds.
        study = " --ranks 1,2 --cells 2000 --steps 2 --repeats 1 --methods tdrk4 --halos stage -- "
        return re.sub(r"\s--\s", study, command, count=1)
    options = command
    if problem := re.search(r"-problem (\w+)", command):
        options = "".join(path.read_text() for path in ROOT.glob(f"runs/{problem[1]}.opts")) + options
    elif (file := re.search(r"-options_file (\S+)", command)) and Path(file[1]).exists():
        options = Path(file[1]).read_text() + options
    grids = re.findall(r"-da_grid_x (\d[\d.e]*)", options)
    if not grids or re.search(r"<<|-convergence|-cells_per_rank|-method_info", command):
        return command
    dimensions = (["0,1", *re.findall(r"-domain (\S+)", options)][-1].count(",") + 1) // 2
    cells, small = float(grids[-1]), SMALL_GRID[dimensions]
    if cells <= small or not (must_be_small or cells ** (dimensions + 1) > MOST_WORK):
        return command
    if "-solid " in options:  # A small grid might miss it.
        return command.rstrip() + " -ts_max_steps 2\n"
    if "-da_grid_x" in command:
        return re.sub(r"(-da_grid_[xyz]) \S+", rf"\1 {small}", command)
    return re.sub(r"(-problem|-options_file) \S+", rf"\g<0> -da_grid_x {small}", command, count=1)


def agree(shown, printed, is_timing):
    """Whether two words are the same, but for 2 % in their numbers, and for rounding errors."""
    if "..." in shown:
        return bool(re.fullmatch(".*".join(map(re.escape, shown.split("..."))), printed))
    pairs = zip(map(float, NUMBER.findall(shown)), map(float, NUMBER.findall(printed)))
    return NUMBER.sub("0", shown) == NUMBER.sub("0", printed) and (
        is_timing or all(math.isclose(a, b, rel_tol=0.02, abs_tol=1e-13) for a, b in pairs)
    )


def first_missing(shown, printed):
    """The first line shown that is not printed in its turn, or None. The page may wrap a long line."""
    words, start = printed.split(), 0
    for line in shown.splitlines():
        wanted = line.split()
        if wanted in ([], ["..."]):
            continue
        is_timing = re.search(r"\d (s|ms|µs|ns)\b", line)
        for start in range(start, len(words) - len(wanted) + 1):
            if all(agree(a, b, is_timing) for a, b in zip(wanted, words[start:])):
                start += len(wanted)
                break
        else:
            return line
    return None


class Reader:
    """Works in the present folder, which stands for a checkout in which mdflux is built and also installed."""

    def __init__(self):
        for name in ("scripts", "jobscripts", "runs", "examples"):
            os.symlink(ROOT / name, name)
        os.symlink(BUILD, "build")
        programs = Path("bin").absolute()
        programs.mkdir()
        os.symlink(SOLVER, programs / "mdflux")
        for name, module in {"plot": "mdflux", "paper": "mdflux.paper", "scaling": "mdflux.scaling"}.items():
            (programs / f"mdflux-{name}").write_text(f'#!/bin/sh\nexec "{sys.executable}" -m {module} "$@"\n')
            (programs / f"mdflux-{name}").chmod(0o755)
        self.environment = {**os.environ, "PATH": f"{programs}:{os.environ['PATH']}"}
        self.environment_file = Path("environment").absolute()
        self.has_skipped = False
        self.unmade = set()  # The files and folders of commands that were not run.
        self.has_plotted = False

    def follow(self, example):
        """Runs an example, and checks what it prints."""
        if example.language == "python":
            self.follow_python(example)
            return
        printed, is_as_shown = "", True
        for command in (found[0] for found in re.finditer(COMMAND, example.source)):
            if self.must_skip(command):
                self.has_skipped, is_as_shown = True, False
                self.unmade.update(WRITTEN.findall(command))
                continue
            short = shortened(command, must_be_small=not example.output)
            if "--dry-run" in short and "--dry-run" not in command:
                self.unmade.update(WRITTEN.findall(command))
            # A study of speed prints little but times.
            is_as_shown &= short == command and "scaling" not in command
            printed += self.checked_output(short, example.output)
        if is_as_shown:
            missing = first_missing(example.output, printed)
            assert missing is None, f"{example.source}does not print\n{missing}\nbut\n{printed}"

    def checked_output(self, command, shown):
        """What a command prints, and its text files. It may fail or warn only if the page shows that."""
        status, output, complaints = self.run(command)
        assert (status != 0) == ("error: " in complaints), command + complaints
        assert all(" ".join(line.split()[:3]) in shown for line in complaints.splitlines()), command + complaints
        if status == 0:
            assert all(Path(file).exists() for file in re.findall(r" -o (\S+)", command)), command
        files = [Path(file) for file in WRITTEN.findall(command) if file.endswith((".csv", ".json"))]
        # The place of a warning among the other lines is not known.
        return complaints + output + complaints + "".join(file.read_text() for file in files if file.exists())

    def follow_python(self, example):
        if "paraview" in example.source:  # That needs ParaView's own Python, as in test_output_multi.py.
            return
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(example.source, {})
        assert first_missing(example.output, printed.getvalue()) is None, printed.getvalue()

    def must_skip(self, command):
        line = re.sub(r"(^|\s)#.*", "", command.partition("<<")[0])
        inputs = {word.split("/")[0] for word in WRITTEN.sub("", line).split()}
        if NOT_RUN.search(line) or inputs & self.unmade and "/submit " not in line:
            return True
        # A command that was skipped would have made this program or folder.
        needed = re.match(r"cd (\S+)|(?:mpirun -n \d+ )?([^\s=]*/\S+)", line)
        return self.has_skipped and needed is not None and not Path(needed[1] or needed[2]).exists()

    def run(self, command):
        """The status, the standard output and the standard error. Variables and `cd` last to the next command."""
        if PLOT.match(command) and self.has_plotted:
            # Starting Python costs more than drawing does.
            output, complaints = io.StringIO(), io.StringIO()
            with contextlib.redirect_stdout(output), contextlib.redirect_stderr(complaints):
                status = plot(shlex.split(command.replace("\\\n", ""), comments=True)[1:])
            return status, output.getvalue(), complaints.getvalue()
        self.has_plotted |= bool(PLOT.match(command))
        script = f"set -ae; trap 'env -0 >{shlex.quote(str(self.environment_file))}' EXIT\n{command}"
        result = subprocess.run(["bash", "-c", script], env=self.environment, stdin=subprocess.DEVNULL,
                                capture_output=True, text=True, timeout=600)
        self.environment = dict(entry.split("=", 1) for entry in self.environment_file.read_text().split("\0")[:-1])
        os.chdir(self.environment["PWD"])
        return result.returncode, result.stdout, result.stderr
