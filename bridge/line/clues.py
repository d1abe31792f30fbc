"""Why nothing answers on a line, where something other than its wiring shows."""

import errno
import socket
from collections.abc import Iterable
from dataclasses import dataclass, field

from bridge.line.delay import Delay
from bridge.line.diagnosis import Diagnosis, Finding
from bridge.line.port import Opener, PortKind, lacking_parities, objection_of
from bridge.model import Framing, Parity

LOSSES = 3  # of the port with no reply between them, which then are no accident
SILENT_GATEWAY = "nothing comes through it"

WIRING = (
    "their power, the wiring, and each `model`, `address` and `baudrate`, or look for them with"
    " rs485-bridge scan"
)
OTHER_MODES = {
    PortKind.RAW: "it may be in Modbus TCP mode (use modbus-tcp://) or speak telnet (rfc2217://)",
    PortKind.RFC_2217: "it may be in another mode (try socket:// or modbus-tcp://)",
    PortKind.MODBUS_TCP: "it may not be in Modbus TCP mode (try socket://)",
}
NO_ROUTE = (errno.EHOSTUNREACH, errno.ENETUNREACH, errno.EHOSTDOWN, errno.ENETDOWN)


@dataclass
class Clues:
    kind: PortKind
    opener: Opener
    delay: Delay = field(default_factory=Delay)
    worked: bool = False  # a device has answered through this port, so its mode is right
    gateway_says: str = ""  # a Modbus TCP gateway's own word on the latest request
    _losses: int = 0
    _loss: str = ""

    @property
    def objection(self) -> str:
        return objection_of(self.opener)

    def answered(self) -> None:
        self.worked, self.gateway_says, self._losses = True, "", 0

    def port_lost(self, cause: str) -> None:
        if cause != SILENT_GATEWAY:  # the bridge closed it, to see if that helps
            self._losses, self._loss = self._losses + 1, cause

    def of_silence(
        self, framings: Iterable[Framing], garbled: bool, check: str = WIRING
    ) -> Finding:
        """For a line whose devices, with these framings, all fail. `check` is the last resort."""
        symptom = Diagnosis.GARBAGE if garbled else Diagnosis.SILENCE
        if self.objection:
            return symptom, self.objection
        if self._losses >= LOSSES:
            return Diagnosis.PORT_FAILED, self._of_losses()
        if self.delay.late_by:
            return Diagnosis.SILENCE, (
                f"replies come, but too late ({self.delay.late_by:.1f} s); look at the network, or"
                " give each device a `timeout` above that"
            )
        if self.gateway_says:
            return Diagnosis.SILENCE, (
                f"the gateway works, but no device answers it ({self.gateway_says}); check its"
                f" baud rate and parity, then {check}"
            )
        if lacking := {each.parity for each in framings}.intersection(
            lacking_parities(self.opener)
        ):
            parity = "mark parity" if lacking == {Parity.NINTH_BIT} else "parity"
            return symptom, (
                f"no device answers, and the port has no {parity}, which they need; use another"
                f" adapter, unless this is a virtual port. Then check {check}"
            )
        gateway = ""
        if self.kind is not PortKind.LOCAL and not self.worked:
            gateway = f"the gateway takes the connection, but {OTHER_MODES[self.kind]}; if not, "
        if garbled:
            return symptom, (
                f"only garbage comes back; {gateway}check the baud rate and the parity, try"
                " swapping A and B, and see that no two devices share an address"
            )
        settings = "" if self.kind.sets_framing else "the gateway's baud rate and parity, "
        return symptom, f"no device answers; {gateway}check {settings}{check}"

    def _of_losses(self) -> str:
        if self.kind is PortKind.LOCAL:
            return f"the port fails whenever it is used ({self._loss}); try another adapter"
        mode = "" if self.worked else f", or {OTHER_MODES[self.kind]}"
        return f"the gateway closes each connection at once; another client may hold it{mode}"


def of_port(error: OSError) -> Finding:
    """For a port that cannot be opened."""
    cause = error.strerror or str(error) or "no answer"
    if isinstance(error, socket.gaierror):
        advice = "the gateway's name cannot be looked up; correct it, or use its address"
    elif isinstance(error, ConnectionRefusedError):
        advice = (
            "the gateway refuses the connection; check the port number, that it is set up as a TCP"
            " server, and that no other client holds it"
        )
    elif isinstance(error, ConnectionError):
        advice = (
            "the gateway closes each connection at once; another client may hold it, or"
            f" {OTHER_MODES[PortKind.RFC_2217]}"
        )
    elif isinstance(error, TimeoutError):
        advice = "the gateway does not answer; check its address and power, and any firewall"
    elif error.errno in NO_ROUTE:
        advice = "the network has no way to the gateway; check its address and power, and the cable"
    elif error.errno in (errno.EACCES, errno.EPERM):
        advice = (
            "no permission to open the port; add this user to the port's group, usually dialout"
        )
        return Diagnosis.NO_PERMISSION, advice
    elif error.errno in (errno.ENOENT, errno.ENODEV, errno.ENXIO):
        advice = "there is no such port; plug the adapter in, or list the ports: rs485-bridge scan"
        return Diagnosis.PORT_MISSING, advice
    elif error.errno in (errno.EBUSY, errno.EAGAIN):
        holder = cause if cause.startswith("another") else "another process holds the port"
        return Diagnosis.PORT_BUSY, f"{holder}; stop it, or use another port"
    elif error.errno in (errno.ENOTTY, errno.EISDIR):
        advice = "the path is not a serial port; list the ports: rs485-bridge scan"
    elif error.errno == errno.EPROTO and cause.startswith("the gateway"):
        advice = cause
    else:
        advice = f"cannot open the port ({cause}); plug the adapter in again, or try another"
    return Diagnosis.PORT_FAILED, advice
