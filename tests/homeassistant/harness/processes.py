from tests.rig.processes import LOOPBACK, free_port  # noqa: F401
