"""Records the wire in a file, explains such a file, and replays it."""
