"""What the commands share: every failure is one line and an exit status."""

import argparse
import os
import signal
import sys
from collections.abc import Callable, Sequence
from typing import NoReturn, Optional

from .errors import BadInput, Error


class Parser(argparse.ArgumentParser):
    def __init__(self, prog: str, description: str) -> None:
        # An abbreviation would stop working as soon as a new option shared its letters.
        super().__init__(prog, description=description, allow_abbrev=False,
                         formatter_class=argparse.RawDescriptionHelpFormatter)

    def error(self, message: str) -> NoReturn:
        raise BadInput(f"{message}; see --help")

    def run(self, action: Callable[[argparse.Namespace], None], arguments: Optional[Sequence[str]]) -> int:
        """Parses the arguments, acts on them and returns the exit status."""
        try:
            action(self.parse_intermixed_args(arguments))
        except Error as error:
            print(f"{self.prog}: error: {error}", file=sys.stderr)
            return error.status
        except KeyboardInterrupt:
            return 128 + signal.SIGINT
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python flushes once more as it ends.
            return 128 + signal.SIGPIPE
        return 0
