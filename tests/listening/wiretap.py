"""A gateway on the same wires as a master that is a program of its own."""

import asyncio
from contextlib import asynccontextmanager, suppress

from tests.rig.processes import LOOPBACK


@asynccontextmanager
async def wiretap(line):
    """Yields a `port` that hears both directions of a virtual line, and must send nothing."""
    writers, sent, transmit = [], bytearray(), line.transmit

    async def connected(reader, writer):
        writers.append(writer)
        with suppress(ConnectionError):
            while data := await reader.read(100):
                sent.extend(data)
        writers.remove(writer)
        writer.close()

    def pass_on(data):
        for writer in writers:
            writer.write(data)

    def transmit_and_pass_on(frame, *arguments, **keys):
        pass_on(frame)
        transmit(frame, *arguments, **keys)

    line.transmit = transmit_and_pass_on
    line.adapter.attach(pass_on)
    server = await asyncio.start_server(connected, LOOPBACK, 0)
    try:
        yield f"socket://{LOOPBACK}:{server.sockets[0].getsockname()[1]}"
    finally:
        server.close()
        for writer in writers:
            writer.close()
    assert not sent
