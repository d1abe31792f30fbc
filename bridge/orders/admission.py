"""Decides whether an order may run, and gives it the driver's method that does the work."""

from functools import partial

from bridge.devices.driver import Driver
from bridge.devices.faults import ACCEPT_FAULTS
from bridge.devices.points import READ_EVENTS
from bridge.devices.raw import READ_REGISTERS, read_registers
from bridge.devices.settings import DeviceSettings
from bridge.devices.state import State
from bridge.line.turns import Job, Priority
from bridge.line.wire import Wire
from bridge.model import Access, Code, CommandError, Json, Point, Value
from bridge.orders.accepted import EXPIRY, AcceptedOrder, WatchedWire
from bridge.orders.order import Order, Respond
from bridge.orders.validation import command_of, require_access, validate_command, validate_set

ON = ("true", "on", "yes", "1")


def is_stop(order: Order, driver: Driver) -> bool:
    """Its topic alone decides."""
    command = command_of(order, driver.state)
    return command is not None and command.stop


def is_engage(order: Order, driver: Driver) -> bool:
    """Whether it turns a protection on, however untidily it says so."""
    if order.action != "set" or order.part or order.name not in driver.state.description.by_key:
        return False
    says_on = str(order.arguments.get("value")).strip().lower() in ON
    return says_on and driver.protects(order.name, True)


def admit_stop(order: Order, respond: Respond, driver: Driver) -> AcceptedOrder:
    """Raises CommandError only where the configuration lets the bridge send nothing."""
    require_access(Access.CONTROL, order, driver.state)
    _require_wire(driver.settings)
    work = partial(_command, driver, order.name, {})
    return AcceptedOrder(order, respond, work, _wire(driver, Priority.STOP))


def admit_engage(order: Order, respond: Respond, driver: Driver) -> AcceptedOrder:
    """Raises CommandError only where the configuration lets the bridge send nothing."""
    require_access(Access.CONTROL, order, driver.state)
    _require_wire(driver.settings)
    work = partial(_set, driver, None, driver.state.description.by_key[order.name], True)
    return AcceptedOrder(order, respond, work, _wire(driver, Priority.COMMAND))


def admit(order: Order, respond: Respond, driver: Driver) -> AcceptedOrder:
    """Any other order. Raises CommandError."""
    if order.defect:
        raise CommandError(Code.INVALID, order.defect)
    accepted = _validated(order, respond, driver)
    if not accepted.local:
        _require_wire(driver.settings)
        require_online(order, driver.state)
    if order.age > accepted.expiry:
        raise CommandError(Code.EXPIRED, "it was held up on its way from the broker")
    if driver.occupied and not accepted.local:
        raise CommandError(Code.BUSY, f"{driver.occupied} is under way")
    return accepted


def require_online(order: Order, state: State) -> None:
    """A raw read is let through, as it is the way to find out what a silent device answers."""
    raw = order.action == "command" and order.name == READ_REGISTERS.key
    if not (state.online or raw):
        raise CommandError(Code.OFFLINE, f"{state.settings.id} does not answer")


def _require_wire(settings: DeviceSettings) -> None:
    if not settings.enabled:
        message = f"{settings.id} has `enabled: false`, so the bridge sends it nothing"
        raise CommandError(Code.FORBIDDEN, message, "disabled")
    if settings.listening:
        message = f"the line {settings.line} has `mode: listen`, so the bridge sends nothing on it"
        raise CommandError(Code.FORBIDDEN, message, "listening")


def _validated(order: Order, respond: Respond, driver: Driver) -> AcceptedOrder:
    wire = _wire(driver, Priority.COMMAND)
    if order.action == "set":
        if not driver.settings.enabled:  # it has not been asked for its parts and keys
            _require_wire(driver.settings)
        point, value = validate_set(order, driver.state)
        work = partial(_set, driver, order.part, point, value)
        return AcceptedOrder(order, respond, work, wire, local=point.local)
    command, arguments = validate_command(order, driver.state)
    return AcceptedOrder(
        order,
        respond,
        partial(_command, driver, command.key, arguments),
        wire,
        command.expiry if command.motion else EXPIRY,
        reads=command.access is Access.READ,
        local=command.local,
        motion=command.motion,
    )


def _wire(driver: Driver, priority: Priority) -> WatchedWire:
    return WatchedWire(driver.line, Job(driver.station, priority))


async def _set(driver: Driver, part: str | None, point: Point, value: Value, wire: Wire) -> Json:
    if point.local:
        await driver.keep(part, point.key, value)
        return {"value": value}
    return {"value": value} | await driver.write(wire, part, point.key, value)


async def _command(driver: Driver, name: str, arguments: Json, wire: Wire) -> Json:
    if name == READ_EVENTS.key:
        return await driver.history.events(arguments)
    if name == READ_REGISTERS.key:
        if wire.link.protocol != "modbus":
            raise CommandError(Code.REFUSED, f"the device now speaks {wire.link.protocol}")
        return await read_registers(wire, arguments)
    if name == ACCEPT_FAULTS.key:
        return await driver.accept_faults()
    return await driver.command(wire, name, arguments)
