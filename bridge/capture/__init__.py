"""Captures of the wire."""
