"""The test's own client of the broker."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import paho.mqtt.client as paho

from tests.rig.processes import LOOPBACK, Broker, until


@asynccontextmanager
async def subscriber(broker: Broker, *filters: str) -> AsyncIterator[list[paho.MQTTMessage]]:
    """Yields a list that grows with each message."""
    client, heard, subscribed = paho.Client(paho.CallbackAPIVersion.VERSION2), [], []
    client.on_message = lambda _, __, message: heard.append(message)
    client.on_subscribe = lambda *_: subscribed.append(True)
    client.connect(LOOPBACK, broker.port)
    client.subscribe([(topic, 0) for topic in filters])
    client.loop_start()
    try:
        await until(lambda: subscribed, "the subscription")
        yield heard
    finally:
        client.disconnect()
        client.loop_stop()
