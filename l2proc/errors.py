"""Errors that the user can cure. Each message names the file, the cause and the cure."""


class L2procError(Exception):
    """A problem with what the user gave, shown without a traceback."""

    exit_status = 1


class InputError(L2procError):
    """A data file cannot be read, used or written."""


class JobError(L2procError):
    """The job or the call is wrong."""

    exit_status = 2
