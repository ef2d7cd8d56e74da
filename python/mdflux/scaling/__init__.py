"""Reports on scaling studies, compares the time methods, and fits a model of the time of a step."""

from typing import NamedTuple


class Method(NamedTuple):
    order: int
    derivatives: tuple[int, ...]  # How many each stage takes.


# Every built-in method. The others are compared with the first.
METHODS = {
    "tdrk4": Method(4, (2, 2)),
    "ssprk3": Method(3, (1, 1, 1)),
    "rk4": Method(4, (1, 1, 1, 1)),
    "ssprk104": Method(4, (1,) * 10),
    "tdrk3": Method(3, (2, 1)),
    "tdrk5": Method(5, (2, 2, 2)),
    "thdrk5": Method(5, (3, 3)),
    "taylor2": Method(2, (2,)),
    "taylor3": Method(3, (3,)),
    "taylor4": Method(4, (4,)),
    "ssptdrk3": Method(3, (2, 2)),
    "ssptdrk4": Method(4, (2, 2, 2)),
    "tdrk3u": Method(3, (2, 2, 2)),
    "tdrk4c": Method(4, (2,) * 5),
}
HALOS = ("stage", "step")
DIMENSIONS = (1, 2, 3)
