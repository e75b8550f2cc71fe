"""The parts of tools/cts."""


class RunError(Exception):
    """Something that the user must mend before a run can go on."""
