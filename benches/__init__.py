"""Benchmarks of the release build. Run `python -m benches` for the list."""
