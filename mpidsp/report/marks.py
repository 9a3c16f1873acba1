"""How a sink of each status is drawn, in a picture and on the page."""

from typing import NamedTuple

from ..results.status import Status

# From Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE, ORANGE, GREEN, PURPLE = "#0072b2", "#d98200", "#009e73", "#b0508a"
RED, INK = "#c1272d", "#22272e"


class Mark(NamedTuple):
    colour: str
    shape: str
    """As Bokeh calls it. No two statuses of one result differ only in colour."""


MARKS = {
    Status.PROTECTED: Mark(GREEN, "circle"),
    Status.PROTECTED_TODAY: Mark(GREEN, "circle"),
    Status.CAN_BE_PROTECTED: Mark(BLUE, "plus"),
    Status.UNDECIDED: Mark(PURPLE, "triangle"),
    Status.SHARING: Mark(ORANGE, "plus"),
    Status.TOO_FEW_PATHS: Mark(ORANGE, "diamond"),
    Status.CANNOT_BE_PROTECTED: Mark(ORANGE, "diamond"),
    Status.BEYOND_LIMITS: Mark(INK, "inverted_triangle"),
    Status.UNREACHABLE: Mark(INK, "x"),
    Status.BROKEN: Mark(INK, "x"),
}
