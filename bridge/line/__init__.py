"""Ports, one request and its reply, and who gets the wire next."""
