"""The search for devices on an unknown line."""
