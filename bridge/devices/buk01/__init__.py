"""The БУК-01 tank level controller."""
