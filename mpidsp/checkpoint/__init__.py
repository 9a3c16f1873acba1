"""One way to save a run and to resume it."""

INDEX = "checkpoint.json"

TWINS = "which arcs are one link"
"""A fact about the job that the checkpoints of mpidsp 0.2 and earlier do not record."""
