"""From the lines and points of a map to a graph."""
