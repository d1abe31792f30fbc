"""Serve a virtual line to another process. Each server yields the `port` for a configuration."""

from bridge.simulation.serve.pty import serve_pty
from bridge.simulation.serve.tcp import serve_rfc2217, serve_tcp

__all__ = ["SERVERS", "serve_pty", "serve_rfc2217", "serve_tcp"]

SERVERS = {"socket": serve_tcp, "rfc2217": serve_rfc2217}  # by the scheme of a `port`
