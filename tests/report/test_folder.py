"""An output folder: the user's files, two writers, and a kill or a failure at every step of a change."""

import errno
import itertools
import os
import subprocess
import sys
import threading
import time
import warnings
from pathlib import Path

import pytest

from coldframe.errors import ColdframeWarning, InputError, WriteError
from coldframe.report.folder import Folder

OLD = {"gone.csv": "old", "same.csv": "same", "changed.csv": "old", "results.json": "old"}
NEW = {"added.csv": "new", "same.csv": "same", "changed.csv": "new", "results.json": "new"}
STEPS = ("mkdir", "fsync", "link", "symlink", "replace", "rename", "unlink", "rmdir")
forks = pytest.mark.skipif(not hasattr(os, "fork"), reason="forks")


def write(folder, files, group="study"):
    with Folder(folder).update() as out:
        out.clear(group)
        for name, text in files.items():
            out.write(name, text, group)


def shown(folder):
    return {path.name: path.read_text() for path in folder.glob("[!.]*") if path.is_file()}


def disturb(patch, step, fault):
    """Put a fault in place of one of the calls that change the disk."""
    count = itertools.count()
    for name in STEPS:
        call = getattr(os, name)
        patch.setattr(os, name, lambda *a, call=call, **k: fault() if next(count) == step else call(*a, **k))
    return count


def refuse(*_, **__):
    raise OSError(errno.EPERM, "Operation not permitted")


@pytest.fixture(params=["links", "no links"])
def has_links(request, monkeypatch):
    if request.param == "no links":
        monkeypatch.setattr(Path, "symlink_to", refuse)
        monkeypatch.setattr(Path, "hardlink_to", refuse)
    return request.param == "links"


@pytest.mark.parametrize("error", [OSError(errno.ENOSPC, "No space left on device"), KeyboardInterrupt()])
def test_a_failure_at_any_step_leaves_the_old_files_or_the_new(tmp_path, monkeypatch, has_links, error):
    def fail():
        raise error

    for step in itertools.count():
        write(folder := tmp_path / str(step), OLD)
        with monkeypatch.context() as patch:
            count = disturb(patch, step, fail)
            try:
                write(folder, NEW)
            except WriteError as failure:
                assert str(folder) in str(failure) and "staging/new" not in str(failure)
                assert shown(folder) == OLD
            except KeyboardInterrupt:
                assert shown(folder) in (OLD, NEW)
            else:
                assert shown(folder) == NEW
        if next(count) <= step:
            break
        write(folder, NEW)
        assert shown(folder) == NEW and len(list(folder.iterdir())) == len(NEW) + 2
    assert step > 20


@forks
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_kill_at_any_step_leaves_the_old_files_or_the_new(tmp_path, monkeypatch, has_links):
    for step in itertools.count():
        write(folder := tmp_path / str(step), OLD)
        if not (child := os.fork()):
            try:
                disturb(monkeypatch, step, lambda: os._exit(9))
                write(folder, NEW)
            finally:
                os._exit(0)
        was_killed, left = os.waitpid(child, 0)[1], shown(folder)
        assert left in (OLD, NEW) if has_links else left["results.json"] == "old" or left == NEW
        write(folder, {}, "another")
        assert shown(folder) in ((OLD, NEW) if left == OLD else (NEW,))
        assert not any(path.is_symlink() for path in folder.iterdir())
        if not was_killed:
            break
    assert step > 20


def test_a_file_that_a_spreadsheet_holds_is_named_and_nothing_changes(tmp_path, monkeypatch, has_links):
    def replace(source, target, real=os.replace):
        if Path(target).name == "changed.csv":
            raise PermissionError(errno.EACCES, "Permission denied")
        real(source, target)

    write(tmp_path, OLD)
    (tmp_path / "same.csv").write_text("edited")
    monkeypatch.setattr(os, "replace", replace)
    with pytest.raises(WriteError, match=r"changed\.csv': Permission denied\. Close it"):
        write(tmp_path, NEW)
    assert shown(tmp_path) == OLD | {"same.csv": "edited"}


def test_a_writer_waits_for_a_living_one_and_not_for_a_dead_one(tmp_path):
    code = "import sys; from coldframe.report.folder import Folder\nwith Folder(sys.argv[1]).update(): input('held\\n')"
    waiting = threading.Thread(target=write, args=(tmp_path, NEW))
    with subprocess.Popen(
        [sys.executable, "-c", code, tmp_path], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as held:
        held.stdout.readline()
        waiting.start()
        time.sleep(0.3)
        assert shown(tmp_path) == {}
        held.kill()
        waiting.join(60)
    assert shown(tmp_path) == NEW


def test_our_own_files_are_replaced_and_the_users_are_kept(tmp_path):
    (tmp_path / "report.html").write_text("the user's")
    with pytest.warns(ColdframeWarning, match="kept as 'report.kept-1.html'"):
        write(tmp_path, {"report.html": "first"})
    with warnings.catch_warnings(action="error"):
        write(tmp_path, {"report.html": "second"})
    assert shown(tmp_path) == {"report.html": "second", "report.kept-1.html": "the user's"}


def test_nothing_is_written_through_a_link(tmp_path):
    (thesis := tmp_path / "thesis.txt").write_text("years of work")
    (Folder(tmp_path / "out").path / "results.json").symlink_to(thesis)
    with pytest.warns(ColdframeWarning):
        write(tmp_path / "out", NEW)
    assert thesis.read_text() == "years of work"


def test_stale_files_are_cleared_unless_the_user_changed_them(tmp_path):
    write(tmp_path, {"stale.csv": "1", "edited.csv": "1"}, "push")
    write(tmp_path, {"other.csv": "1"}, "cycles")
    (tmp_path / "edited.csv").write_text("2")
    write(tmp_path, {}, "push")
    assert shown(tmp_path) == {"edited.csv": "2", "other.csv": "1"}


def test_names_that_differ_by_case_get_different_files(tmp_path):
    with Folder(tmp_path).update() as out:
        out.write(out.unused("Push", ".csv"), "1")
        assert out.unused("push", ".csv") == "push-2.csv"


def test_a_file_is_not_a_folder(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="output folder"):
        Folder(tmp_path / "file")
