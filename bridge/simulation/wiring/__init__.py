"""The electrical side of the virtual line."""
