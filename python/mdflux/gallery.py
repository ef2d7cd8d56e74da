"""Redraws the pictures of the manual's gallery, by running the commands that it shows."""

import os
import re
import shlex
import sys
import tempfile
from argparse import Namespace
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple, Optional

from PIL import Image  # type: ignore[import]  # Debian has no types for it.

from .command import Parser
from .errors import BadInput, FileError
from .files import replacing
from .result import Result
from .solver import find_solver, run

_ENTRY = re.compile(r"^### (\w+)\n(?:(?!#).*\n)*?build/mdflux (.*)\nscripts/plot (.*)$", re.MULTILINE)
_MOST_WORKERS = 4  # A login node is shared.
_SCALE = 0.6
_COLOURS_OF_FIELD, _COLOURS_OF_LINES = 256, 32


class Entry(NamedTuple):
    """A problem, with the arguments of the solver and those of the plot command, which writes NAME.png."""

    name: str
    solve: list[str]
    plot: list[str]


def read_entries(page: Path) -> dict[str, Entry]:
    try:
        found = _ENTRY.findall(page.read_text(encoding="utf-8"))
    except OSError as error:
        raise FileError(f"cannot read '{page}': {error.strerror}") from error
    return {name: Entry(name, shlex.split(solve), shlex.split(plot)) for name, solve, plot in found}


def draw(entry: Entry, solver: Path) -> Image.Image:
    """The entry's picture. Fewer pixels and a palette of colours keep the repository small."""
    with tempfile.TemporaryDirectory() as folder:
        run([str(solver), *entry.solve], Path(folder))
        run([sys.executable, "-m", "mdflux", *entry.plot], Path(folder))
        is_line = len(Result(Path(folder, f"{entry.name}.h5")).axes) == 1
        with Image.open(Path(folder, f"{entry.name}.png")) as image:
            size = round(_SCALE * image.width), round(_SCALE * image.height)
            small = image.convert("RGB").resize(size, Image.Resampling.HAMMING)
    return small.quantize(_COLOURS_OF_LINES if is_line else _COLOURS_OF_FIELD, Image.Quantize.MAXCOVERAGE)


def save(picture: Image.Image, target: Path) -> None:
    with replacing(target) as draft:
        picture.save(draft, optimize=True)
    print(f"Wrote {target.absolute()}", flush=True)


def redraw(options: Namespace) -> None:
    entries = read_entries(options.page)
    for name in options.names:
        if name not in entries:
            raise BadInput(f"the gallery has no picture '{name}'; it has {', '.join(entries)}")
    solver = find_solver()
    images = options.output or options.page.parent / "images"
    if not images.is_dir():
        raise FileError(f"there is no folder '{images}'")
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_WORKERS))
    try:
        pictures = {name: pool.submit(draw, entries[name], solver)
                    for name in dict.fromkeys(options.names or entries)}
        # Only this thread saves, because a process has one draft in each folder.
        for name, picture in pictures.items():
            save(picture.result(), images / f"{name}.png")
    finally:
        pool.shutdown(cancel_futures=True)


def main(arguments: Optional[Sequence[str]] = None) -> int:
    parser = Parser("gallery", __doc__)
    parser.add_argument("page", type=Path, help="the gallery; scripts/gallery gives this")
    parser.add_argument("names", nargs="*", metavar="NAME", help="only these problems")
    parser.add_argument("-o", "--output", type=Path, metavar="FOLDER", help="by default docs/images")
    return parser.run(redraw, arguments)


if __name__ == "__main__":
    sys.exit(main())
