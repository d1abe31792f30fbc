from bridge.line.pending import PendingReplies
from bridge.protocols import modbus
from bridge.protocols.modbus import Registers


def test_answered_fences_clear_the_way_after_misses_of_their_own_shape():
    fence, wanted = (modbus.read(7, Registers(0, count)) for count in (1, 2))
    pending = PendingReplies()
    for _ in range(2):
        pending.add(fence, now=0)
    for now in (1, 2):
        assert pending.could_answer(wanted, now)
        pending.settle(fence, now, refused=False, fence=True)
    assert not pending.could_answer(wanted, now=3)
