"""Serve a virtual line to another process. Each server yields the `port` for a configuration."""

from collections.abc import Callable
from contextlib import AbstractAsyncContextManager

from bridge.simulation.line import VirtualLine
from bridge.simulation.serve.modbus_tcp import serve_modbus_tcp
from bridge.simulation.serve.pty import serve_pty
from bridge.simulation.serve.tcp import serve_rfc2217, serve_tcp

__all__ = ["SERVERS", "serve_modbus_tcp", "serve_pty", "serve_rfc2217", "serve_tcp"]

SERVERS: dict[str, Callable[[VirtualLine, int], AbstractAsyncContextManager[str]]] = {
    "socket": serve_tcp,
    "rfc2217": serve_rfc2217,
    "modbus-tcp": serve_modbus_tcp,
}
"""By the scheme of a `port`."""
