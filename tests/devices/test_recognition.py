import pytest

from bridge.devices.catalog import MODELS
from bridge.model import RefusalError
from bridge.simulation.buk01 import Buk01
from bridge.simulation.up8514 import Up8514


@pytest.mark.parametrize(
    ("model", "unit"),
    [
        ("buk01", Buk01(1, float, readable_to=3509)),
        ("buk01", Buk01(1, float, readable_to=4729)),
        ("up8514", Up8514(1, float, reason_as_code=True)),
    ],
)
async def test_scan_knows_every_firmware_that_the_manuals_allow(model, unit):
    async def ask(request):
        answer = request.find(unit.hear(request.frame)).answer
        if isinstance(answer, RefusalError):
            raise answer
        return answer

    assert await MODELS[model].ways[0].recognise(ask, 1) is not None
