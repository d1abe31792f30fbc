"""A gateway in Modbus TCP mode, or a Modbus TCP device. The line above it sees RTU frames."""

import logging

from bridge.line.gateway import Gateway
from bridge.line.port import Listener, Port
from bridge.model import Framing
from bridge.protocols.modbus_tcp import Message, MessageReader, NotModbusTcpError
from bridge.protocols.request import crc16

log = logging.getLogger(__name__)

TRANSACTIONS = 0x10000
NOT_MODBUS_TCP = "what answers does not speak Modbus TCP; try socket:// or rfc2217://"


class ModbusTcp(Gateway):
    _transaction = 0

    async def __call__(self, listener: Listener) -> Port:
        self._reader = MessageReader()
        self._awaited: Message | None = None
        return await super().__call__(listener)

    async def send(self, frame: bytes, framing: Framing) -> None:
        self._require_sending()
        self._transaction = (self._transaction + 1) % TRANSACTIONS
        self._awaited = Message(self._transaction, frame[0], frame[1:-2])
        self._write(self._awaited.encoded())

    def received(self, data: bytes) -> None:
        self._reader.feed(data)
        try:
            while reply := self._reader.next():
                self._take(reply)
        except NotModbusTcpError:
            self.objection = NOT_MODBUS_TCP
            self.close()
            self.lost(NOT_MODBUS_TCP)

    def _take(self, reply: Message) -> None:
        request, self.objection = self._awaited, ""
        if not (request and _answers(reply, request)):
            log.debug("%s: dropped a reply to transaction %d", self._where, reply.transaction)
            return
        self._awaited = None
        body = bytes([request.unit]) + reply.data
        self._listener.received(body + crc16(body))


def _answers(reply: Message, request: Message) -> bool:
    # Units 0 and 255 both mean the server itself, and it may answer one of them as the other.
    same_unit = reply.unit == request.unit or request.unit in (0, 255)
    return reply.transaction == request.transaction and same_unit
