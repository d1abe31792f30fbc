"""Serves a virtual line on a pseudo-terminal."""

import asyncio
import errno
import os
import sys
import tempfile
from collections.abc import AsyncIterator
from contextlib import ExitStack, asynccontextmanager, suppress
from pathlib import Path

from bridge.simulation.line import VirtualLine
from bridge.simulation.serve.gateway import Gateway

if sys.platform != "win32":
    import tty


@asynccontextmanager
async def serve_pty(line: VirtualLine, link: Path | str | None = None) -> AsyncIterator[str]:
    """A pseudo-terminal behind the symbolic link `link`. Framing is not checked."""
    if sys.platform == "win32":
        raise OSError(errno.ENOTSUP, "Windows has no pseudo-terminals")
    loop = asyncio.get_running_loop()
    with ExitStack() as stack:
        ours, theirs = os.openpty()
        stack.callback(os.close, ours)
        stack.callback(os.close, theirs)  # held open, or each client's exit would read as EIO
        tty.setraw(theirs)
        os.set_blocking(ours, False)
        path = _link_to(os.ttyname(theirs), link, stack)

        def write(data: bytes) -> None:
            with suppress(BlockingIOError):  # nobody is reading
                os.write(ours, data)

        def read() -> None:
            with suppress(BlockingIOError):  # the client has flushed its output since
                gateway.feed(os.read(ours, 4096))

        gateway = Gateway(line, write, hang_up=stack.close)
        stack.callback(gateway.close)
        loop.add_reader(ours, read)
        stack.callback(loop.remove_reader, ours)
        yield str(path)


def _link_to(terminal: str, link: Path | str | None, stack: ExitStack) -> Path:
    if link is None:
        link = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="rs485-")), "line")
    path = Path(link)
    # Only a link that a killed simulation left behind is replaced, never a real adapter's.
    if path.is_symlink() and (not path.exists() or path.readlink() == Path(terminal)):
        path.unlink()
    path.symlink_to(terminal)
    stack.callback(path.unlink, missing_ok=True)
    return path
