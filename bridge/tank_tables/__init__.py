"""Turns a tank's calibration table, as it was issued, into rows for a БУК-01."""
