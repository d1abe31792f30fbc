import asyncio
import errno
import fcntl
import os
import select
import subprocess
import sys
import termios
import time
from pathlib import Path
from types import SimpleNamespace

import pytest
import serial

from bridge.line import local_holders, local_posix
from bridge.line.local import LocalPort
from bridge.line.port import Direction, PortOptions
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
    mask = termios.PARENB | termios.PARODD | local_posix.CMSPAR
    names = {
        termios.PARENB: "even",
        mask: "mark",
        termios.PARENB | local_posix.CMSPAR: "space",
        0: "none",
    }

    def keep(fd, _, attributes):
        flags[fd] = [*attributes[:2], attributes[2] & ~(0 if has_mark else local_posix.CMSPAR)]
        flags[fd] += attributes[3:]

    async with serve_pty(indicator_line()) as path:
        real = termios.tcgetattr
        monkeypatch.setattr(termios, "tcsetattr", keep)
        monkeypatch.setattr(termios, "tcgetattr", lambda fd: list(flags.get(fd) or real(fd)))
        port = await LocalPort(path)(DEAF)
        port._device.put = lambda data: written.append(
            (names[[*flags.values()][-1][2] & mask], data)
        )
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


@pytest.fixture
def terminal():
    """A pseudo-terminal's name, and its far end. This process keeps both ends open, as socat."""
    far, near = os.openpty()
    os.set_blocking(far, False)
    os.fchmod(near, 0o666)
    yield SimpleNamespace(path=os.ttyname(near), far=far, near=near)
    os.close(far)
    os.close(near)


async def opens_unlocked(path):
    """How a program that knows no flock fares, as a user other than root."""
    program = (
        "import errno, os, sys\n"
        f"os.geteuid() or os.setuid({NOBODY})\n"
        "try: os.open(sys.argv[1], os.O_RDWR | os.O_NOCTTY); print('opened')\n"
        "except OSError as error: print(errno.errorcode[error.errno])"
    )
    command = [sys.executable, "-S", "-c", program, path]
    return (await asyncio.to_thread(subprocess.check_output, command, text=True)).strip()


async def test_a_program_that_knows_no_flock_is_kept_off_until_the_port_is_closed(terminal):
    port = await LocalPort(terminal.path)(DEAF)
    assert await opens_unlocked(terminal.path) == "EBUSY"
    port.close()
    assert await opens_unlocked(terminal.path) == "opened"


async def test_a_port_that_another_program_has_open_is_refused_untouched_and_by_name(terminal):
    settings = termios.tcgetattr(terminal.near)
    other = await asyncio.create_subprocess_exec("sleep", "100", stdin=terminal.near)
    try:
        with pytest.raises(OSError, match=rf"holds the port \(sleep, pid {other.pid}\)") as error:
            await LocalPort(terminal.path)(DEAF)
    finally:
        other.kill()
        await other.wait()
    assert error.value.errno == errno.EBUSY
    assert termios.tcgetattr(terminal.near) == settings
    (await LocalPort(terminal.path)(DEAF)).close()


async def test_a_lock_file_counts_only_while_its_process_lives(terminal, tmp_path, monkeypatch):
    monkeypatch.setattr(local_holders, "LOCK_FILES", tmp_path)
    other = await asyncio.create_subprocess_exec("sleep", "100")
    (tmp_path / f"LCK..{Path(terminal.path).name}").write_text(f"{other.pid:10}\n")
    try:
        with pytest.raises(OSError, match=f"pid {other.pid}, says .*LCK"):
            await LocalPort(terminal.path)(DEAF)
    finally:
        other.kill()
        await other.wait()
    (await LocalPort(terminal.path)(DEAF)).close()


async def test_each_device_has_its_own_stop_bits(terminal):
    port = await LocalPort(terminal.path)(DEAF)
    for stopbits, flag in ((2, termios.CSTOPB), (1, 0), (2, termios.CSTOPB)):
        await port.send(b"a", Framing(stopbits=stopbits))
        assert termios.tcgetattr(terminal.near)[2] & termios.CSTOPB == flag
    port.close()


async def test_without_mark_parity_as_on_macos_the_port_goes_on(terminal, monkeypatch, caplog):
    monkeypatch.setattr(serial.serialposix, "CMSPAR", 0)
    monkeypatch.setattr(local_posix, "is_pseudo_terminal", lambda _: False)
    port = await LocalPort(terminal.path)(DEAF)
    for framing in (Framing(parity=Parity.NINTH_BIT), Framing(19200)) * 2:
        await port.send(b"ab", framing)
        await until(lambda: select.select([terminal.far], [], [], 0)[0])
        assert os.read(terminal.far, 100) == b"ab"
    port.close()
    assert port.lacking == {Parity.NINTH_BIT}
    assert len(caplog.records) == 1
    assert "no mark parity for Kontakt-1" in caplog.text
    assert "another adapter" in caplog.text


@pytest.fixture
def uart(monkeypatch):
    """Gives pseudo-terminals an RTS, and the RS-485 flags in `supported`, and notes their use."""
    board = SimpleNamespace(steps=[], flags=0, supported=0)
    ioctl, put, drain = fcntl.ioctl, local_posix.SerialDevice.put, termios.tcdrain

    def driver(fd, request, argument=0):
        if request in (termios.TIOCMBIS, termios.TIOCMBIC):
            if argument == serial.serialposix.TIOCM_RTS_str:
                board.steps.append("on" if request == termios.TIOCMBIS else "off")
        elif request == local_posix.TIOCGRS485 and board.supported:
            argument[0] = board.flags
        elif request == local_posix.TIOCSRS485 and board.supported:
            board.flags = argument[0] & board.supported
        else:
            ioctl(fd, request, argument)

    monkeypatch.setattr(fcntl, "ioctl", driver)
    monkeypatch.setattr(termios, "tcdrain", lambda fd: (drain(fd), board.steps.append("sent")))
    monkeypatch.setattr(
        local_posix.SerialDevice, "put", lambda *args: (put(*args), board.steps.append(args[1]))
    )
    return board


@pytest.mark.parametrize(
    ("direction", "supported", "flags", "steps"),
    [
        ("auto", 0b111, 0, [b"ab"]),
        ("rts", 0b111, 0b011, [b"ab"]),
        ("rts_inverted", 0b111, 0b101, [b"ab"]),
        ("rts", 0, 0, ["on", b"ab", "sent", "off"]),
        ("rts_inverted", 0, 0, ["off", b"ab", "sent", "on"]),
        ("rts_inverted", 0b011, 0, ["off", b"ab", "sent", "on"]),
    ],
)
async def test_rts_is_switched_by_the_kernel_where_it_can_and_else_around_each_frame(
    terminal, uart, direction, supported, flags, steps
):
    uart.supported = supported
    port = await LocalPort(terminal.path, PortOptions(Direction(direction)))(DEAF)
    assert set(uart.steps) == {"off" if direction == "rts" else "on"}
    uart.steps.clear()
    await port.send(b"ab", Framing())
    assert (uart.flags, uart.steps) == (flags, steps)
    port.close()


async def test_a_frame_that_is_given_up_leaves_the_driver_off(terminal, uart):
    port = await LocalPort(terminal.path, PortOptions(Direction.RTS))(DEAF)
    sending = asyncio.create_task(port.send(bytes(40), Framing(1200)))
    await until(lambda: "on" in uart.steps)
    sending.cancel()
    await asyncio.wait([sending])
    assert "off" in uart.steps[uart.steps.index("on") :]
    port.close()


async def test_an_inverted_driver_is_not_turned_on_by_closing_the_port(terminal, uart):
    settings = termios.tcgetattr(terminal.near)
    settings[2] |= termios.HUPCL
    termios.tcsetattr(terminal.near, termios.TCSANOW, settings)
    (await LocalPort(terminal.path, PortOptions(Direction.RTS_INVERTED))(DEAF)).close()
    assert not termios.tcgetattr(terminal.near)[2] & termios.HUPCL


async def test_a_direction_on_a_port_without_rts_costs_one_log_line(terminal, caplog):
    port = await LocalPort(terminal.path, PortOptions(Direction.RTS))(DEAF)
    await port.send(b"ab", Framing())
    port.close()
    assert os.read(terminal.far, 100) == b"ab"
    assert ["no RTS for `direction`" in line for line in caplog.messages] == [True]


@pytest.mark.parametrize(
    ("direction", "rts"), [("auto", "off"), ("rts", "off"), ("rts_inverted", "on")]
)
async def test_a_listening_port_hears_and_cannot_send(terminal, uart, direction, rts):
    heard = []
    options = PortOptions(Direction(direction), listen=Framing(19200, stopbits=2))
    port = await LocalPort(terminal.path, options)(SimpleNamespace(received=heard.append))
    _, _, flags, _, speed, *_ = termios.tcgetattr(terminal.near)
    assert (speed, flags & termios.CSTOPB) == (termios.B19200, termios.CSTOPB)
    os.write(terminal.far, b"abc")
    await until(lambda: b"".join(heard) == b"abc")
    with pytest.raises(OSError, match="for listening only"):
        await port.send(b"a", Framing())
    with pytest.raises(OSError, match="Bad file descriptor"):
        port._device.put(b"a")
    port.close()
    assert set(uart.steps) == {rts}
    with pytest.raises(BlockingIOError):
        os.read(terminal.far, 100)
