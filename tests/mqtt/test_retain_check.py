"""The check, against a model of a broker, for every way that messages and checks can interleave."""

from itertools import product

from bridge.mqtt.retain_check import RetainCheck, Verdict
from bridge.mqtt.session import Message

TOPIC = "rs485/loader/command/load"
KINDS = [Message(TOPIC, body, retain) for body in (b"", b"a", b"b") for retain in (False, True)]


def passed(held, steps):
    """The messages judged plain. Each "turn" takes a check on to its next stage."""
    check, waiting, batch, stage, plain = RetainCheck(), [], 0, 0, []
    if held:
        check.shown(Message(TOPIC, held))
    for step in (*steps, *["turn"] * 6):
        if step != "turn":
            # Only an empty retained message that clears nothing is beyond telling.
            disguised = step.retain and not step.payload and not held
            waiting.append((check.arrived(step), step.retain and not disguised))
            held = step.payload if step.retain else held
        elif stage == 0 and waiting:
            batch, stage = len(waiting), 1
            check.ask_again(waiting[0][0])
        elif stage == 1:
            stage = 2
            if held:
                check.shown(Message(TOPIC, held))
        elif stage == 2:
            checked, waiting, stage = waiting[:batch], waiting[batch:], 0
            plain += [pair for pair in checked if check.judge(pair[0]) is Verdict.PLAIN]
    return plain


def test_no_interleaving_lets_more_through_than_was_sent_plainly():
    for held, steps in product((b"", b"a"), product([*KINDS[:4], KINDS[5], "turn"], repeat=5)):
        through = passed(held, steps)
        assert not any(retained and arrival.digest != hash(b"") for arrival, retained in through)
        sent = [step for step in steps if step != "turn"]
        if any(retained for _, retained in through):  # two empty messages were taken for each other
            assert len(through) <= sum(not step.retain or not step.payload for step in sent) - 1


def test_plain_messages_pass_beside_another_that_is_retained():
    assert len(passed(b"a", [KINDS[0], "turn", "turn", "turn", KINDS[4], KINDS[4]])) == 3
