"""A broker in memory, for runs on virtual time, where no socket can be waited for."""

import asyncio
from dataclasses import replace

from paho.mqtt.client import topic_matches_sub

from bridge.mqtt.session import UNLIMITED

LATENCY = 0.001


class MemoryBroker:
    def __init__(self, modern=True):
        self.modern = modern
        self.up = True
        self.largest = UNLIMITED  # of a packet, for the sessions that begin from now on
        self.retained = {}
        self.sessions = []
        self.observers = []  # each is called with every message that the broker takes

    async def connect(self, settings, will, receive):
        await asyncio.sleep(LATENCY)
        if not self.up:
            raise ConnectionError("nothing listens there")
        self.sessions.append(session := MemorySession(self, will, receive))
        return session

    def publish(self, message):
        if not self.up:
            return
        if message.retain and message.payload:
            self.retained[message.topic] = message
        elif message.retain:
            self.retained.pop(message.topic, None)
        for observer in self.observers:
            observer(message)
        for session in self.sessions:
            session.offer(message)

    def stop(self, forget=False):
        """No last will is sent, as in a power cut."""
        self.up = False
        self.drop_clients()
        if forget:
            self.retained.clear()

    def start(self):
        self.up = True

    def drop_clients(self):
        for session in list(self.sessions):
            session.close(will=True)


class MemorySession:
    congested = False

    def __init__(self, broker, will, receive):
        self.modern, self.largest = broker.modern, broker.largest
        self._broker, self._will, self._receive = broker, will, receive
        self._filters = {}
        self._ended = asyncio.Event()

    def offer(self, message):
        if message.topic.endswith("/state") and "/bridge/" not in message.topic:
            return  # most of the traffic, and the bridge never subscribes to it
        for pattern, keeps_flag in self._filters.items():
            if topic_matches_sub(pattern, message.topic):
                self._send(replace(message, retain=message.retain and keeps_flag))
                return

    def publish(self, message):
        if not self._ended.is_set() and message.size <= self.largest:
            self._broker.publish(message)

    def publish_all(self, messages):
        for message in messages:
            self.publish(message)

    async def deliver(self, message):
        self.publish(message)
        await self._round_trip()

    async def drained(self):
        pass

    async def subscribe(self, filters, commands=False):
        for pattern in filters:
            self._filters[pattern] = commands and self.modern
            for topic, message in self._broker.retained.items():
                if not self._filters[pattern] and topic_matches_sub(pattern, topic):
                    self._send(message)
        await self._round_trip()

    async def unsubscribe(self, filters):
        for pattern in filters:
            self._filters.pop(pattern, None)
        await self._round_trip()

    async def ended(self):
        await self._ended.wait()
        return "it closed the connection"

    def close(self, will=False):
        if not self._ended.is_set():
            self._ended.set()
            self._broker.sessions.remove(self)
            if will and self._will:
                self._broker.publish(self._will)

    def _send(self, message):
        asyncio.get_running_loop().call_soon(lambda: self._ended.is_set() or self._receive(message))

    async def _round_trip(self):
        await asyncio.sleep(LATENCY)
        if self._ended.is_set():
            raise ConnectionError("it closed the connection")
