from tests.rig.processes import Broker  # noqa: F401
