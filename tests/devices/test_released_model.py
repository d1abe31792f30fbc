import json
import subprocess
import sys
from pathlib import Path


def test_a_model_written_for_the_first_release_runs_unchanged_and_gains_the_fault_alarm():
    """In a process of its own, as it joins the catalog."""
    command = [sys.executable, "-m", "tests.devices.released_model.trial"]
    done = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    failing, accepted = json.loads(done.stdout)
    assert (failing["high"], failing["fault_alarm"]) == (True, True)
    assert failing["faults"] == "Channel 2: no reading of Pressure; cannot read the backlight"
    assert (accepted["high"], accepted["fault_alarm"], accepted["faults"]) == (None, False, "")
