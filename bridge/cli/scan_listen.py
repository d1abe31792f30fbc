"""`rs485-bridge scan --listen`."""

from collections.abc import Sequence
from functools import partial

import click

from bridge.cli.common import first_of, stop_signal
from bridge.line.clues import of_port
from bridge.line.port import PortKind
from bridge.model import Framing
from bridge.scan import listen_report, report
from bridge.scan.listen import BAUDRATES, SILENCE, Listening
from bridge.scan.listen_guess import find_of
from bridge.scan.listen_port import listening_opener

SECONDS = 15.0
SILENT = (
    f"not one byte came in {SILENCE:.0f} s. See that the plant's master is polling, and check the"
    " wiring. If the line has no master, scan without `--listen`"
)
NOISE = (
    "bytes come, but no exchange can be made out. Try swapping A and B, and name other"
    " `--baudrates`; behind socket://, set the gateway to the line's baud rate and parity"
)
UNANSWERED = "no unit answers the master. Check their power, and that the adapter hears them"


async def listen(port: str, baudrates: Sequence[int] | None, seconds: float | None) -> None:
    stop, framed, seconds = stop_signal(), PortKind.of(port).sets_framing, seconds or SECONDS
    listening = Listening(partial(listening_opener, port), seconds)
    if framed:
        listening.trying = _trying
    listening.found = lambda unit: _tell(f"Heard address {unit.address} ({unit.protocol})")
    _tell("Listening, and sending nothing. Ctrl-C prints what was heard so far.")
    failure = None
    try:
        await first_of(listening.run(baudrates or BAUDRATES, framed), stop.wait())
    except OSError as error:
        failure = f"{port}: {of_port(error)[1]}"
    units = sorted(listening.units.values(), key=lambda unit: unit.address)
    finds = [find_of(unit) for unit in units if unit.answers]
    remarks = list(listen_report.remarks_on(units, finds, framed))
    unanswered = bool(remarks)
    if finds and (failure or stop.is_set()):
        remarks.append("The scan was cut short, so there may be more devices.")
    elif finds:
        if not listening.understood:
            remarks.append("Some of the traffic made no sense: noise, or devices of another kind.")
        remarks.append(
            f"A unit that the master reads less often than every {seconds:g} s may be missing."
            " To find it, give a longer `--seconds`."
        )
    for remark in remarks:
        _tell(remark)
    if finds:
        click.echo(report.configuration(port, finds, remarks, mode="listen"), nl=False)
    if failure:
        raise click.ClickException(failure)
    if not finds:
        cause = UNANSWERED if unanswered else NOISE if listening.received_any else SILENT
        raise click.ClickException("none heard so far" if stop.is_set() else cause)


def _trying(framing: Framing, checks_parity: bool) -> None:
    _tell(f"{'Checking the parity' if checks_parity else 'Listening'} at {framing}")


def _tell(text: str) -> None:
    click.echo(text, err=True)
