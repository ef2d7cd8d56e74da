"""Runs the mdflux solver, and reads its results.

The names in `__all__` and the commands are the public interface. Every module is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import BadInput, Error, FileError, RunFailed

if TYPE_CHECKING:
    from .launch import run
    from .result import Field, Profile, Result

__all__ = ["BadInput", "Error", "Field", "FileError", "Profile", "Result", "RunFailed", "run"]


def __getattr__(name: str) -> Any:
    """Loads the reader on first use, so that commands which read no HDF5 run without h5py."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(".launch" if name == "run" else ".result", __name__), name)
