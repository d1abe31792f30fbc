"""The owner of one RS-485 line's wire."""
