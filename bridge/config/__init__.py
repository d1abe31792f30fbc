"""The configuration file: reading it, checking it, and showing it."""
