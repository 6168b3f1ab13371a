import errno
import os
import pickle

import pytest

from coldframe import atomic
from coldframe.errors import WriteError


def test_a_full_disk_leaves_the_old_file_and_names_it(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = atomic.write(tmp_path / "wall.json", "old φ")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(WriteError, match=r"wall\.json': No space left on device\. Free") as caught:
        atomic.write(path, "new")
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_text("utf-8") == "old φ"
    assert "wall.json" in str(pickle.loads(pickle.dumps(caught.value)))


@pytest.mark.skipif(os.name == "nt", reason="needs links and modes")
def test_a_link_and_its_files_mode_are_kept(tmp_path):
    real = atomic.write(tmp_path / "real", "old")
    real.chmod(0o600)
    (tmp_path / "link").symlink_to(real)
    atomic.write(tmp_path / "link", "new")
    assert (real.read_text(), real.stat().st_mode & 0o777) == ("new", 0o600)
