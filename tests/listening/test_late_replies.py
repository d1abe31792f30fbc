"""A short run of the benchmark, on a line where replies are often late."""

from benchmarks.listening import overhear
from bridge.listening.late_replies import LateReplies
from bridge.simulation import clock
from bridge.simulation.faults import Faults


def run():
    return clock.run(overhear(1500, Faults(late=0.1, lost_reply=0.02), flat_out=True))


def test_no_late_reply_is_kept_for_another_request():
    count = run()
    assert count.wrong == 0
    assert count.kept > count.exchanges / 4


def test_a_listener_that_believed_every_reply_would_keep_wrong_ones(monkeypatch):
    monkeypatch.setattr(LateReplies, "is_own", lambda *_: True)
    assert run().wrong > 0
