"""Files that are opened safely and appear whole. Knows nothing of graphs or MPI."""
