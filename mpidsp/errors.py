"""The errors that mpidsp expects. Each carries a whole message and the command's exit status."""


class MpidspError(Exception):
    """Base of every expected error. In a parallel run, every rank raises the same one."""

    status = 1


class InputError(MpidspError, ValueError):
    """Bad input or usage. The message names the file, the place and the cause."""

    status = 2


class RunError(MpidspError):
    """The input was good but the run failed, for instance on a full disk."""


class Stopped(MpidspError):
    """The run saved a checkpoint and stopped on request. The same call resumes it."""

    status = 75
