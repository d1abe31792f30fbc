"""Measurements of the installed bridge on a timed virtual line. scripts/benchmark runs them."""
