import json

import pytest

from radiomat.errors import InputError
from radiomat.report.folder import MANIFEST, publishing


def publish(folder, force=False, **files):
    with publishing(folder, "page", force) as scratch:
        for name, text in files.items():
            (scratch / name).write_text(text)


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir() if not path.name.startswith(".radiomat")}


def test_a_new_report_replaces_the_old_and_keeps_what_the_user_added_or_edited(tmp_path):
    publish(tmp_path, page="1", stale="1", edited="1")
    (tmp_path / "edited").write_text("mine")
    (tmp_path / "notes").write_text("mine")
    publish(tmp_path, page="2")
    assert contents(tmp_path) == {"page": "2", "edited": "mine", "notes": "mine"}


@pytest.mark.parametrize("name", ["page", "table"])
def test_a_users_file_stops_the_whole_report_unless_forced(tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match=f"{name} exists"):
        publish(tmp_path, page="1", table="1")
    assert contents(tmp_path) == {name: "mine"}
    publish(tmp_path, force=True, page="1", table="1")
    assert contents(tmp_path) == {"page": "1", "table": "1"}


def test_a_failure_leaves_the_earlier_report(tmp_path):
    publish(tmp_path, page="1")
    with pytest.raises(KeyboardInterrupt), publishing(tmp_path, "page", False) as scratch:
        (scratch / "page").write_text("half")
        raise KeyboardInterrupt
    assert contents(tmp_path) == {"page": "1"}


def test_a_manifest_cannot_reach_outside_its_folder(tmp_path):
    publish(tmp_path / "report", page="1")
    (tmp_path / "outside").write_text("1")
    hashes = json.loads((tmp_path / "report" / MANIFEST).read_text())["page"]
    (tmp_path / "report" / MANIFEST).write_text(json.dumps({"page": hashes, "../outside": hashes}))
    publish(tmp_path / "report", page="2")
    assert (tmp_path / "outside").exists()
