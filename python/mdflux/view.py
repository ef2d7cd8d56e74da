"""Which part of a result a picture or a table shows."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Optional

import numpy as np

from .errors import BadInput
from .result import Profile, Result

Interval = tuple[float, float]


@dataclass(frozen=True)
class View:
    variables: Sequence[str]
    means: bool = False
    exact: bool = True
    xlim: Optional[Interval] = None

    def read(self, result: Result, variable: str, frame: int) -> Profile:
        profile = result.cells(variable, frame) if self.means else result.profile(variable, frame)
        if self.xlim and (self.xlim[1] < profile.x[0] or self.xlim[0] > profile.x[-1]):
            raise BadInput(f"'{result.path}' has no points from x = {self.xlim[0]:g} to {self.xlim[1]:g}")
        return self._cropped(profile)

    def read_exact(self, result: Result, variable: str, frame: int) -> Optional[Profile]:
        profile = result.exact(variable, frame) if self.exact else None
        return self._cropped(profile) if profile else None

    def _cropped(self, profile: Profile) -> Profile:
        """Keeps a point beyond each limit, so that lines reach the edges of the picture."""
        if not self.xlim:
            return profile
        first, last = np.searchsorted(profile.x, self.xlim)
        kept = slice(max(first - 1, 0), last + 1)
        return Profile(profile.x[kept], profile.values[kept])
