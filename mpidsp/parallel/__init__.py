"""Ranks, their grid and their messages. Knows nothing of graphs."""
