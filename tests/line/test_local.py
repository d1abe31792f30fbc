import asyncio
import errno
import os
import subprocess
import sys
import termios
import time
from pathlib import Path
from types import SimpleNamespace

import pytest

from bridge.line import local
from bridge.line.local import LocalPort
from bridge.model import Framing, Link, Parity
from bridge.protocols import kontakt1
from bridge.simulation.serve import serve_pty
from bridge.simulation.ukt12 import Ukt12
from tests.line.ports import SEVEN, indicator_line, running, until
from tests.rig.real import command

NOBODY = 65534
DEAF = SimpleNamespace(received=lambda _: None, lost=lambda _: None)


def descriptors():
    return len(list(Path("/proc/self/fd").iterdir()))


async def test_a_pseudo_terminal_that_refuses_parity_works_with_one_log_line(caplog):
    line = indicator_line()
    line.devices.append(Ukt12(4, time.time, protocol="kontakt1", serial_number=0x0102))
    marked = Link("kontakt1", 4, Framing(parity=Parity.NINTH_BIT))
    async with serve_pty(line) as port, running(port) as bench:
        for parity in (Parity.EVEN, Parity.NONE, Parity.ODD, Parity.EVEN):
            assert await bench.position(Framing(19200, parity)) == SEVEN
        assert await bench.ask(kontakt1.signature(4), marked) == bytes([16, 1, 2, 2, 3])
        bench.reopen()
        assert await bench.position(Framing(9600, Parity.EVEN)) == SEVEN
    assert [record.getMessage() for record in caplog.records] == [
        f"{port} has no parity, like a pseudo-terminal; going on without"
    ]


@pytest.mark.parametrize("has_mark", [True, False])
async def test_the_ninth_bit_is_mark_then_space_and_its_lack_spares_other_parities(
    monkeypatch, caplog, has_mark
):
    """A pseudo-terminal with a driver's settings in front of it."""
    flags, written = {}, []
    mask = termios.PARENB | termios.PARODD | local.CMSPAR
    names = {
        termios.PARENB: "even",
        mask: "mark",
        termios.PARENB | local.CMSPAR: "space",
        0: "none",
    }

    def keep(fd, _, attributes):
        flags[fd] = [*attributes[:2], attributes[2] & ~(0 if has_mark else local.CMSPAR)]
        flags[fd] += attributes[3:]

    async with serve_pty(indicator_line()) as path:
        real = termios.tcgetattr
        monkeypatch.setattr(termios, "tcsetattr", keep)
        monkeypatch.setattr(termios, "tcgetattr", lambda fd: list(flags.get(fd) or real(fd)))
        port = await LocalPort(path)(DEAF)
        port._write = lambda data: written.append((names[[*flags.values()][-1][2] & mask], data))
        await port.send(b"abc", Framing(parity=Parity.NINTH_BIT))
        await port.send(b"def", Framing(parity=Parity.EVEN))
        port.close()
    marked = [("mark", b"a"), ("space", b"bc")] if has_mark else [("none", b"abc")]
    assert written == [*marked, ("even", b"def")]
    assert ("no mark parity for Kontakt-1" in caplog.text) is not has_mark


async def test_a_second_process_is_refused_and_the_first_goes_on():
    async with serve_pty(indicator_line()) as port, running(port) as bench:
        await bench.position()
        second = await command("scan", port, "--addresses", "5")
        assert (second.returncode, second.stdout) == (1, "")
        assert "another process holds the port" in second.stderr
        assert await bench.position() == SEVEN


async def test_a_port_that_was_taken_is_opened_once_it_is_free():
    async with serve_pty(indicator_line()) as path:
        holder = await LocalPort(path)(DEAF)
        async with running(path) as bench:
            await until(lambda: bench.diagnosis == "port_busy")
            holder.close()
            assert await bench.position() == SEVEN


async def test_a_user_without_permission_is_told_of_the_group():
    # Root may open anything, so the child gives root up once it has imported the bridge.
    program = (
        "import os, sys, bridge.cli.scan, bridge.scan.plan as plan\n"
        "plan.plan(plan.Scope(addresses=[1]))\n"
        f"os.geteuid() or (os.setgroups([]), os.setgid({NOBODY}), os.setuid({NOBODY}))\n"
        "bridge.cli.main(['scan', sys.argv[1], '--addresses', '5'])"
    )
    async with serve_pty(indicator_line()) as link:
        terminal = os.readlink(link)  # noqa: PTH115
        os.chmod(terminal, 0)  # noqa: PTH101
        result = await asyncio.to_thread(
            subprocess.run,
            [sys.executable, "-c", program, terminal],
            capture_output=True,
            text=True,
        )
    assert result.returncode == 1
    assert "no permission to open the port; add this user to the port's group" in result.stderr


async def test_a_port_that_is_missing_at_the_start_joins_when_it_appears(tmp_path):
    async with running(tmp_path / "tty") as bench:
        await until(lambda: bench.diagnosis == "port_missing")
        async with serve_pty(indicator_line(), tmp_path / "tty"):
            assert await bench.position() == SEVEN
            assert bench.diagnosis == "ok"


async def test_a_file_that_is_no_port_is_left_as_it_was(tmp_path):
    (tmp_path / "notes").write_text("mine")
    async with running(tmp_path / "notes") as bench:
        await until(lambda: bench.diagnosis == "port_failed")
    assert (tmp_path / "notes").read_text() == "mine"


async def test_a_replugged_adapter_is_reopened_and_nothing_leaks_though_closing_raises(
    tmp_path, monkeypatch
):
    raised, really_close = [], os.close

    def close(fd):
        really_close(fd)
        if fd == doomed and not raised:
            raised.append(fd)
            raise OSError(errno.EIO, "Input/output error")

    before = descriptors()
    async with running(tmp_path / "tty") as bench:
        async with serve_pty(indicator_line(), tmp_path / "tty"):
            await bench.position()
            doomed = bench.opener._device.fileno()
            monkeypatch.setattr(os, "close", close)
        await until(lambda: bench.diagnosis == "port_missing")
        assert (raised, descriptors()) == ([doomed], before)
        async with serve_pty(indicator_line(position=8), tmp_path / "tty"):
            assert await bench.position() == [0x4100, 0]
