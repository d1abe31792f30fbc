import pytest
from click.testing import CliRunner

from bridge.cli import main


@pytest.mark.parametrize(
    ("port", "faults", "status", "message"),
    [
        ("/dev/ttyUSB0", "echo", 2, "is for real hardware"),
        ("./config.yaml", "echo", 1, "config.yaml (file exists); stop whatever has it"),
        ("./no/tty", "echo", 1, "(no such file or directory)"),
        ("./tty", "nois=0.1", 2, "Did you mean 'noise'?"),
    ],
)
def test_what_cannot_be_simulated_is_explained(tmp_path, port, faults, status, message):
    source = f"lines: {{yard: {{port: {port}, devices: {{tap: {{model: up8514, address: 5}}}}}}}}"
    (path := tmp_path / "config.yaml").write_text(source)
    result = CliRunner().invoke(main, ["simulate", str(path), "--faults", faults])
    assert (result.exit_code, path.read_text()) == (status, source)
    assert message in result.stderr
