"""What the scaling scripts share (docs/scaling.md)."""

import mpi4py

# These scripts start ranks or read their results, perhaps on a login node. They are no ranks.
mpi4py.rc.initialize = False
