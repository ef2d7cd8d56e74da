"""What can go wrong, with the exit status that the solver gives the same trouble."""


class Error(Exception):
    """The base of this package's errors. The message is one line, meant for the user."""

    status = 1


class BadInput(Error):
    """A request that cannot be met, such as an unknown variable or frame."""

    status = 2


class RunFailed(Error):
    """The solver did not finish a run."""

    status = 3


class FileError(Error):
    """A file is missing, foreign, damaged, too new or unwritable."""

    status = 4
