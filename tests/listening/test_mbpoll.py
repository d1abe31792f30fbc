"""mbpoll polls a serial port, and the installed bridge listens."""

import time

from bridge.simulation.line import VirtualLine
from bridge.simulation.serve import serve_pty
from bridge.simulation.up8514 import Up8514
from tests.listening.wiretap import wiretap
from tests.rig.processes import Process
from tests.rig.real import Bridge, subscriber


async def test_what_mbpoll_reads_is_published_and_what_it_writes_is_journalled(tmp_path, broker):
    tap = Up8514(5, time.time)
    line = VirtualLine([tap])
    async with serve_pty(line) as serial, wiretap(line) as port, subscriber(broker) as view:
        yard = {
            "port": port,
            "mode": "listen",
            "devices": {"tap": {"model": "up8514", "address": 5}},
        }
        settings = {"mqtt": {"server": broker.server}, "lines": {"yard": yard}}
        mbpoll = Process(
            ["mbpoll", "-m", "rtu", "-b", "9600", "-P", "none", "-0"], tmp_path / "log"
        )
        async with Bridge(tmp_path, settings):
            mbpoll.spawn("-a", "5", "-r", "0", "-t", "4:float", "-B", "-l", "100", serial)
            try:
                await view.shows("tap", position=7, high_limit=None, fault_alarm=False)
                tap.position = 8
                await view.shows("tap", position=8, tap_changes=1)
            finally:
                await mbpoll.stop(kill=True)
            mbpoll.spawn("-a", "5", "-r", "1030", "-o", "10", serial, "17")
            await mbpoll.wait()
            (event,) = await view.until(lambda: view.events("tap", "overheard_write"))
    assert event["frame"].startswith("05 06 04 06 00 11")
    assert (tap.high_limit, tap.writes) == (17, 1)
