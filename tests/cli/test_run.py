import signal
import time

import pytest

from bridge.simulation.plant import demo_plant
from bridge.simulation.serve import serve_pty, serve_tcp
from tests.rig.real import real_site


@pytest.mark.parametrize(
    ("serve", "how"), [(serve_pty, signal.SIGINT), (serve_tcp, signal.SIGTERM)]
)
async def test_the_installed_command_reads_all_five_and_stops_cleanly(tmp_path, broker, serve, how):
    plant = demo_plant(time.time)
    plant["tanks"].tanks[5].hold()
    plant["tanks"].tanks[5].level = 4321.5
    plant["tap"].hold()
    plant["tap"].position = 9
    async with real_site(tmp_path, broker, serve, **plant) as site:
        await site.shows("tanks/tank_5", level=4321.5, status="ok")
        await site.shows("loader", activity="idle", interlock=True)
        await site.shows("silo_1", cables=6, failed_sensors=1)
        await site.shows("tap", position=9)
        assert site.state("intake")["volume"] >= 240_482

        assert await site.bridge.stop(how) == 0
        await site.until(lambda: not site.online("bridge"))
        assert [device.writes for device in plant.values()] == [0] * 5
        assert "ERROR" not in site.bridge.log
        assert site.bridge.log.count("has no parity") <= (serve is serve_pty)
