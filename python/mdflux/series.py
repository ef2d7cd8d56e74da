"""Columns of numbers over time: the solver's histories, and measured data to compare them with."""

import codecs
import csv
import math
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple, Optional

import numpy as np

from .errors import BadInput, FileError
from .expression import evaluate, is_expression
from .files import first_bytes
from .result import Array


class Series(NamedTuple):
    """A table whose first column is the time. An empty cell is NaN."""

    path: Path
    names: Sequence[str]
    rows: Array

    @property
    def times(self) -> Array:
        return self.rows[:, 0]

    def column(self, name: str) -> Array:
        """A name may also be an expression of the columns."""
        if name not in self.names and is_expression(name):
            return evaluate(name, self._value_of) * np.ones_like(self.times)
        self._check(name)
        return self.rows[:, self.names.index(name)]

    def _value_of(self, name: str) -> Array:
        known = {"t": self.times, "pi": np.array(np.pi)}
        return known[name] if name in known and name not in self.names else self.column(name)

    def name_of(self, choice: str) -> str:
        """The column that is chosen by its name, or else by its number, counted from 1."""
        by_number = {str(number): name for number, name in enumerate(self.names, 1)}
        name = choice if choice in self.names else by_number.get(choice, choice)
        self._check(name)
        return name

    def _check(self, name: str) -> None:
        if name not in self.names:
            raise BadInput(f"'{self.path}' has no column '{name}'; it has {', '.join(self.names)}")


def is_history(path: Path) -> bool:
    return first_bytes(path).startswith((b"time,step,", b"time,step\n"))


def read_history(path: Path) -> Series:
    """The rows that are whole, since the solver may be writing another."""
    header, *lines = _text(path).split("\n")
    rows = [(number, line.split(",")) for number, line in enumerate(lines[:-1], 2)]
    return _series(path, header.split(","), rows)


def read_measured(path: Path) -> Series:
    """The line before the first row of numbers names the columns, if it has a word for each."""
    lines = [(number, line) for number, line in enumerate(_text(path).splitlines(), 1) if line.strip(" \t,;")]
    data = [(number, line) for number, line in lines if not line.lstrip().startswith("#")]
    separator = next((mark for mark in ";\t," if data and mark in data[-1][1]), None)
    rows = [(number, [cell.replace(",", ".") for cell in _cells(line, separator)]) for number, line in data]
    start = next((k for k, (_, cells) in enumerate(rows) if _is_number(cells[0])), len(rows))
    if start == len(rows):
        raise FileError(f"'{path}' has no rows of numbers")
    above = [line for number, line in lines if number < rows[start][0]]
    names = _cells(above[-1].lstrip("# "), separator) if above else []
    width = len(rows[start][1])
    if len(names) != width or len(set(names)) != width:
        names = [f"column {number}" for number in range(1, width + 1)]
    return _series(path, names, rows[start:])


def _text(path: Path) -> str:
    is_wide = first_bytes(path).startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return path.read_text(encoding="utf-16" if is_wide else "utf-8-sig")
    except UnicodeError:
        return path.read_text(encoding="cp1252", errors="replace")


def _cells(line: str, separator: Optional[str]) -> list[str]:
    if not separator:
        return line.split()
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=separator))]
    except csv.Error:
        return [line]


def _is_number(text: str) -> bool:
    try:
        return math.isfinite(float(text))
    except ValueError:
        return False


def _series(path: Path, names: Sequence[str], rows: Sequence[tuple[int, Sequence[str]]]) -> Series:
    """Each row comes with the number of its line."""
    if not rows:
        raise FileError(f"'{path}' has no rows of numbers")
    values = np.empty((len(rows), len(names)))
    for row, (number, cells) in zip(values, rows):
        if len(cells) != len(names):
            raise FileError(f"'{path}', line {number}: expected {len(names)} columns, not {len(cells)}")
        try:
            row[:] = [float(cells[0]), *(float(cell or "nan") for cell in cells[1:])]
        except ValueError as error:
            raise FileError(f"'{path}', line {number}: {str(error)[:100]}") from error
    return Series(path, names, values)
