"""The five protocols: bytes in, values out, and no I/O."""
