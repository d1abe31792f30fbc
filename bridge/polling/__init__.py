"""The running of a device."""
