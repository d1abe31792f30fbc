import os
import threading

import pytest

from bridge.capture import file as file_module
from bridge.capture.file import CaptureFile
from bridge.capture.format import Note, Received, Start, read


def start(version):
    return {"version": version, "settings": {"lines": {}}}


def capture(path, numbers, limit=20_000, reload_at=None):
    file = CaptureFile(path, limit)
    file.put(0, start("first"))
    for number in numbers:
        if number == reload_at:
            file.put(number, start("second"))
        file.put(number, {"line": "yard", "received": "00" * 20})
    file.close()


def test_a_full_file_keeps_its_start_its_end_and_the_settings_in_force(tmp_path):
    capture(path := tmp_path / "wire", range(3000), reload_at=500)
    records = list(read(path))
    times = [record.time for record in records if isinstance(record, Received)]
    assert 10_000 < path.stat().st_size <= 20_000
    assert (times[:20], times[-100:]) == (list(range(20)), list(range(2900, 3000)))
    assert [each.version for each in records if isinstance(each, Start)] == ["first", "second"]
    assert sum(isinstance(record, Note) for record in records) == 1


def test_a_restart_goes_on_after_a_record_that_a_kill_cut_short(tmp_path):
    capture(path := tmp_path / "wire", [1, 2])
    os.truncate(path, path.stat().st_size - 9)
    capture(path, [3])
    assert [type(record) for record in read(path)] == [Start, Received, Note, Start, Received]


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("config.yaml", "it holds something else"),
        ("no/folder", "No such file"),
        (".", "Is a directory"),
        ("/dev/full", "No space left"),
    ],
)
def test_a_file_that_cannot_take_a_capture_costs_one_log_line(tmp_path, caplog, name, cause):
    (tmp_path / "config.yaml").write_text("lines:\n")
    capture(tmp_path / name, range(6000))
    assert [cause in record.getMessage() for record in caplog.records] == [True]
    assert (tmp_path / "config.yaml").read_text() == "lines:\n"


def test_a_stuck_disk_holds_nothing_up_and_the_gap_is_noted(tmp_path, monkeypatch):
    unstuck = threading.Event()
    monkeypatch.setattr(file_module, "MOST_WAITING", 10)
    monkeypatch.setattr(CaptureFile, "_resume", lambda *_: unstuck.wait())
    file = CaptureFile(tmp_path / "wire", 20_000)
    file.put(0, start("first"))
    for number in range(100):
        file.put(number, {"line": "yard", "received": "00"})
    unstuck.set()
    while not file._waiting.empty():
        os.sched_yield()
    file.put(100, {"line": "yard", "received": "ff"})
    file.close()
    assert list(read(tmp_path / "wire"))[-2:] == [
        Note(100, "", "91 records are missing, as the disk was too slow"),
        Received(100, "yard", b"\xff"),
    ]
