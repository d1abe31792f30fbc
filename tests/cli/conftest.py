import logging

import pytest


@pytest.fixture(autouse=True)
def _log_levels():
    """A command that runs in the tests' own process sets levels that later tests must not get."""
    yield
    for name in list(logging.root.manager.loggerDict):
        if name.startswith("bridge."):
            logging.getLogger(name).setLevel(logging.NOTSET)
