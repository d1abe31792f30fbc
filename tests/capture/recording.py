"""Makes a capture of a simulated site. `python -m tests.capture.recording` remakes the sample."""

import asyncio

from bridge.capture.format import encoded
from bridge.capture.recorder import Recorder
from bridge.daemon import Daemon
from bridge.simulation import clock
from bridge.simulation.bar import Bar
from bridge.simulation.buk01 import Buk01
from bridge.simulation.buz import Buz
from bridge.simulation.faults import Faults
from bridge.simulation.ukt12 import Ukt12
from bridge.simulation.up8514 import Up8514
from tests.capture.replayed import SAMPLES
from tests.rig.site import Site


async def record_sample(path):
    """All five protocols behind an echo and some noise, while the changer steps from 7 to 8."""
    now = clock.wall_clock()
    tanks, tap = Buk01(1, now), Up8514(5, now, protocol="elektropribor")
    tanks.add_tank(1, "Дизель", level=4321.5)
    asyncio.get_running_loop().call_later(4, tap.step_to, 8)
    site = Site(
        Faults.parse("echo,noise=0.1,seed=3"),
        tanks=(tanks, {"interval": 60}),
        intake=Bar(2, now, flow=12.5),
        loader=(Buz(3, now), {"interval": 5}),
        silo=Ukt12(4, now, protocol="kontakt1", cables={1: [18.5, -10.125, None]}),
        tap=tap,
    )
    rows = []
    recorder = Recorder(
        lambda *record: rows.append(encoded(*record)), lambda *_: site.line.open, now
    )
    recorder.configured(site.config)
    site.daemon = await Daemon(
        site.config, clock=now, openers=recorder.opener_for, connector=site.broker.connect
    ).__aenter__()
    await asyncio.sleep(10)
    await site.__aexit__()
    path.write_bytes(b"".join(rows))


if __name__ == "__main__":
    clock.run(record_sample(SAMPLES / "simulated_plant.jsonl"))
