"""One way to save a run and to resume it."""

INDEX = "checkpoint.json"

TWINS = "which arcs are one link"
"""A fact about the job that mpidsp 0.2 did not record, and could get wrong."""
