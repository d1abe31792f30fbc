"""The frames of the five protocols, with no I/O."""
