"""`python -m mpidsp`, and the `mpidsp` script."""

import os
import sys
from typing import NoReturn


def main() -> NoReturn:
    # Importing NumPy would start a BLAS thread pool on every rank, and nothing here uses BLAS.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from .cli.main import main as run

    sys.exit(run(sys.argv[1:]))


if __name__ == "__main__":
    main()
