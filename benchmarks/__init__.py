"""Measurements of speed, memory and statistical quality. `python -m benchmarks` writes them to docs/benchmarks.md."""
