from tests.rig.processes import Daemon  # noqa: F401
