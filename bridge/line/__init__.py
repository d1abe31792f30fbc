"""One RS-485 line: its port, its exchanges, and who gets the wire next."""
