"""The parts of scripts/benchmark.py: `rows` says what is measured, `peers` against what."""
