"""A virtual RS-485 line and the five instruments, written from their manuals.

Nothing here shares encoding code with the drivers, so one mistake cannot hide on both sides.
"""
