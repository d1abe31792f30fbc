"""`rs485-bridge scan`."""

import math
import re
from collections.abc import Iterator
from contextlib import closing, contextmanager

import click
import voluptuous as vol
from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn

from bridge.cli.common import BadInput, first_of, run_or_explain, stop_signal
from bridge.cli.ports import direction_option, opener_of
from bridge.cli.scan_listen import SECONDS, listen
from bridge.config import schema
from bridge.devices.catalog import MODELS
from bridge.line.clues import of_port
from bridge.line.port import Direction, Opener, PortKind
from bridge.model import Link
from bridge.scan import report
from bridge.scan.plan import RECOGNISABLE, Scope, plan
from bridge.scan.ports import serial_ports, stable_name
from bridge.scan.prober import PortLostError, Prober
from bridge.scan.search import Search
from bridge.values import quoted

HIGHEST = max(span[-1] for model in MODELS.values() for span in model.addresses.values())
PLAIN_PROGRESS_EVERY = 20.0  # seconds, where standard error is not a terminal
LAST_RESORT = "their power, try swapping A and B, and name more `--addresses` or `--baudrates`"
OTHER_MASTER = (
    "Another master polls this line, so the scan disturbs it and may be wrong. Disconnect it, or"
    " use scan --listen, which sends nothing."
)


def _items(text: str) -> list[str]:
    if items := [item.strip() for item in text.split(",") if item.strip()]:
        return items
    raise click.BadParameter("it is empty")


def _addresses(_: click.Context, __: click.Parameter, text: str | None) -> list[int] | None:
    if text is None:
        return None
    addresses: set[int] = set()
    for item in _items(text):
        span = re.fullmatch(r"([0-9]{1,5})(?: *[-–] *([0-9]{1,5}))?", item)
        if not span or not int(span[1]) <= int(span[2] or span[1]) <= HIGHEST:
            raise click.BadParameter(f"it takes 0 to {HIGHEST}, as in 1-5,12, not {quoted(item)}")
        addresses.update(range(int(span[1]), int(span[2] or span[1]) + 1))
    return sorted(addresses)


def _words(_: click.Context, option: click.Parameter, text: str | None) -> list[object] | None:
    if text is None:
        return None
    key = str(option.name).removesuffix("s")
    try:
        values = [schema.DEVICE[key](item) for item in _items(text)]
    except vol.Invalid as error:
        raise click.BadParameter(f"a {key} {error.msg}") from None
    return list(dict.fromkeys(value.key if key == "model" else value for value in values))


@click.command()
@click.argument("port", required=False)
@click.option("--addresses", callback=_addresses, metavar="LIST", help="As in 1-5,12.")
@click.option("--baudrates", callback=_words, metavar="LIST", help="As in 9600,19200.")
@click.option("--models", callback=_words, metavar="LIST", help=f"Of {','.join(RECOGNISABLE)}.")
@click.option("--listen", "listens", is_flag=True, help="Send nothing, and hear another master.")
@click.option(
    "--seconds",
    type=click.FloatRange(1, 3600),
    help=f"With --listen, the time at each setting.  [default: {SECONDS:g}]",
)
@direction_option
def scan(
    port: str | None,
    addresses: list[int] | None,
    baudrates: list[int] | None,
    models: list[str] | None,
    listens: bool,
    seconds: float | None,
    direction: Direction,
) -> None:
    """Find the devices on PORT, and print a configuration for them. It only reads.

    Without options it tries addresses up to 255 at 9600 baud, and those up to 16 at every other
    rate, the likeliest first. Ctrl-C prints what was found so far.

    With no PORT, list this machine's serial ports.
    """
    if port is None:
        return _list_ports()
    opener = opener_of(port, direction)
    kind = PortKind.of(port)
    if not kind.sets_framing and len(baudrates or ()) > 1:
        raise BadInput(f"a {kind}:// gateway has one baud rate; give that one, or use rfc2217://")
    if unknowable := set(models or ()).difference(RECOGNISABLE):
        raise BadInput(f"scan cannot recognise `{unknowable.pop()}`; write its entry by hand")
    if listens and kind is PortKind.MODBUS_TCP:
        raise BadInput("nothing can be overheard over Modbus TCP; use a serial port, or socket://")
    if listens and (addresses or models):
        raise BadInput("`--listen` hears every unit, so it takes no `--addresses` or `--models`")
    if listens:
        return run_or_explain(
            listen(port if "://" in port else stable_name(port), baudrates, seconds)
        )
    if seconds:
        raise BadInput("`--seconds` goes with `--listen`")
    scope = Scope(models or RECOGNISABLE, addresses, baudrates, kind)
    return run_or_explain(
        _scan(port if "://" in port else stable_name(port), opener, scope, direction)
    )


def _list_ports() -> None:
    if not (ports := serial_ports()):
        raise click.ClickException(
            "this machine has no serial port. Plug the adapter in, or scan socket://HOST:PORT"
        )
    for name, details in ports.items():
        click.echo(name if details == name else f"{name}  ({details})")


async def _scan(port: str, opener: Opener, scope: Scope, direction: Direction) -> None:
    stop, planned = stop_signal(), plan(scope)
    remarks = _withheld(planned.withheld)
    if not planned.probes:
        why = "none of those models can have such an address, or be reached through such a port"
        raise BadInput(remarks[0] if remarks else why)
    failure, framed = None, scope.kind.sets_framing

    def heard_master() -> None:
        if OTHER_MASTER not in remarks:
            remarks.append(OTHER_MASTER)
            click.echo(OTHER_MASTER, err=True)

    with closing(Prober(opener, scope.kind)) as prober:
        search, prober.heard_master = Search(prober, planned.probes), heard_master
        try:
            with _progress(search, framed):
                await first_of(search.run(), stop.wait())
        except OSError as error:
            failure = f"{port}: {error if isinstance(error, PortLostError) else of_port(error)[1]}"
    for link, why in search.unrecognised.items():
        remarks.append(f"At {report.where(link, framed)}, {why}.")
    if search.finds and (failure or stop.is_set()):
        remarks.append("The scan was cut short, so there may be more devices.")
    for remark in remarks:
        click.echo(remark, err=True)
    if search.finds:
        keys = {} if direction is Direction.AUTO else {"direction": direction.value}
        click.echo(report.configuration(port, search.finds, remarks, **keys), nl=False)
    if failure or (stop.is_set() and not search.finds):
        raise click.ClickException(failure or "none found so far")
    if not search.finds:
        raise click.ClickException(f"no device was found{_why_none(prober, search, remarks)}")


def _why_none(prober: Prober, search: Search, remarks: list[str]) -> str:
    if OTHER_MASTER in remarks or (prober.clues.worked and search.unrecognised):
        return "; see above"
    framings = [probe.link.framing for probe in search.probes]
    return f": {prober.clues.of_silence(framings, prober.garbled, LAST_RESORT)[1]}"


def _withheld(links: list[Link]) -> list[str]:
    if not (addresses := sorted({link.address for link in links})):
        return []
    listed = ", ".join(map(str, addresses[:5])) + (", …" if addresses[5:] else "")
    protocols = " and ".join(sorted({link.protocol for link in links}))
    return [f"Not tried over {protocols}, as another model could take it for a write: {listed}."]


@contextmanager
def _progress(search: Search, framed: bool) -> Iterator[None]:
    console = Console(stderr=True, markup=False, highlight=False, soft_wrap=True)
    bar = Progress(
        BarColumn(20),
        TextColumn("{task.description}", markup=False),
        console=console,
        transient=True,
        redirect_stdout=False,
        disable=not console.is_terminal,
    )
    task, printed_at = bar.add_task("", total=search.seconds), math.inf

    def advanced(link: Link, left: float) -> None:
        nonlocal printed_at
        minutes, seconds = divmod(math.ceil(left), 60)
        done = 100 * (1 - left / search.seconds)
        text = f"{done:3.0f}%, {minutes}:{seconds:02} left, at {report.where(link, framed)}"
        bar.update(task, completed=search.seconds - left, description=text)
        if bar.disable and printed_at - left >= PLAIN_PROGRESS_EVERY:
            printed_at = left
            console.print(text)

    search.advanced = advanced
    search.found = lambda find: console.print(
        f"Found a {report.title(find)} at {report.where(find.link, framed)}"
    )
    console.print("Scanning, the likeliest first. Ctrl-C prints what was found so far.")
    with bar:
        yield
