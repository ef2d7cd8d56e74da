"""Runs the solver from Python."""

import itertools
import json
import os
import re
import shlex
import shutil
import tempfile
import warnings
import weakref
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, Optional, Union

from .errors import BadInput, FileError, RunFailed
from .result import Result
from .solver import find_solver, reason_in, start

Options = Union[str, Sequence[Any], Mapping[str, Any]]
_WARNING = "mdflux: warning: "


class Outcome(NamedTuple):
    """What `run` returns: the contents of the summary, and the output."""

    summary: dict[str, Any]
    result: Result


def run(*options: Options, ranks: int = 1, launcher: Union[str, Sequence[str], None] = None,
        solver: Union[str, os.PathLike[str], None] = None, **named: Any) -> Outcome:
    """Runs the solver, waits for it, and returns its summary and its result.

    Options are text as on a command line, a list of words, a dictionary, or keywords: run("-problem sod", cfl=0.4).
    True and False are switches, a list is joined by commas, and None leaves an option out.

    On several `ranks` it starts the `launcher`, by default mpirun, with -n RANKS. The `solver` is by default
    $MDFLUX, or else mdflux on PATH.

    An output or a summary that the options do not name goes beside their checkpoint, or else into a temporary
    folder that lasts as long as the result. A restart keeps a checkpoint only if the options name one.

    The solver's warnings become Python's. A failure raises BadInput, RunFailed or FileError, with its message.
    """
    if not hasattr(ranks, "__index__") or ranks < 1:
        raise BadInput(f"ranks must be a positive whole number, not {ranks!r}")
    words = [word for part in (*options, named) for word in _words(part)]
    prefix = _words(launcher or "mpirun") + ["-n", str(ranks)] if launcher or ranks > 1 else []
    command = [*prefix, str(find_solver(os.fspath(solver) if solver else None)), *words]

    # Other nodes must see the files of several ranks, and often have a /tmp of their own.
    folder = _temporary_folder(os.curdir if ranks > 1 else None)
    try:
        files = _files(words, folder)
        process = start([*command, *_words(files)])
        for line in process.stderr.splitlines():
            if line.startswith(_WARNING):
                warnings.warn(line.removeprefix(_WARNING), stacklevel=2)
        if process.returncode != 0:
            kind = {BadInput.status: BadInput, FileError.status: FileError}.get(process.returncode, RunFailed)
            reason = reason_in(process.stderr).removeprefix("mdflux: error: ")
            raise kind(re.sub(f'The last good solution is in "{re.escape(folder)}.*',
                              "Give output= to keep the last good solution", reason))
        outcome = Outcome(_read_summary(files["summary"]), Result(os.path.abspath(files["output"])))
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise
    remove = weakref.finalize(outcome.result, shutil.rmtree, folder, ignore_errors=True)
    if not files["output"].startswith(folder):
        remove()
    return outcome


def _files(words: Sequence[str], folder: str) -> dict[str, str]:
    """Those that the user has not named replace nothing, so that all the runs of a sweep keep their results."""
    files = {name: value for name in ("output", "summary", "checkpoint") if (value := _value_of(name, words))}
    # A checkpoint stores the names of the other two, so they must outlast it.
    stems = (f"{files.get('checkpoint', os.path.join(folder, 'run'))}.{number}" for number in itertools.count(1))
    stem = next(stem for stem in stems if not any(map(os.path.lexists, (f"{stem}.h5", f"{stem}.json"))))
    if _value_of("restart", words):
        files.setdefault("checkpoint", os.path.join(folder, "checkpoint.h5"))
    return {"output": f"{stem}.h5", "summary": f"{stem}.json", **files}


def _temporary_folder(parent: Optional[str]) -> str:
    try:
        return os.path.abspath(tempfile.mkdtemp(prefix=".mdflux-run-", dir=parent))
    except OSError as error:
        raise FileError(f"cannot make a folder for the run's files: {error.strerror}") from error


def _words(options: Options) -> list[str]:
    if isinstance(options, Mapping):
        return [word for name, value in options.items() if value is not None
                for word in ("-" + name.lstrip("-"), _text(value))]
    try:
        return shlex.split(options) if isinstance(options, str) else list(map(_text, options))
    except ValueError as error:
        raise BadInput(f"cannot split '{options}' into words: {str(error).lower()}") from error


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return ",".join(map(_text, value)) if isinstance(value, Iterable) and not isinstance(value, str) else str(value)


def _value_of(name: str, words: Sequence[str]) -> Optional[str]:
    """The last one given."""
    values = [value for word, value in zip(words, words[1:]) if word.lower() in (f"-{name}", f"--{name}")]
    return values[-1] if values else None


def _read_summary(path: str) -> dict[str, Any]:
    try:
        return dict(json.loads(Path(path).read_bytes()))
    except (OSError, ValueError) as error:
        raise FileError(f"the solver left no summary in '{path}'") from error
