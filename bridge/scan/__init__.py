"""Finds the devices on an unknown line, and writes their configuration."""
