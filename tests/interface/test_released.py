"""A program written against a release keeps working. Each `.txt` here is that release's interface; never edit one.

Its result keys are held by `test_manual.py`, which runs the examples.
"""

import re
import runpy
from pathlib import Path
from types import SimpleNamespace

import pytest

RELEASES = sorted(Path(__file__).parent.glob("*.txt"))


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_every_name_argument_command_flag_and_model_key_is_kept(release):
    promises = SimpleNamespace(**runpy.run_path(release.with_name("promises.py")))
    then = {line for line in release.read_text("utf-8").splitlines() if not line.startswith("result")}
    imports = [line.rpartition(".")[::2] for line in then if re.fullmatch(r"coldframe(\.[a-z_]+)+\.\w+", line)]
    now = {*promises.python(imports), *promises.commands(), *promises.model_keys()}
    assert len(then) > 1000
    assert sorted(line for line in then - now if not line.startswith(promises.NEEDS)) == []
    needed = [line.removeprefix(promises.NEEDS) for line in now - then if line.startswith(promises.NEEDS)]
    assert [line for line in needed if re.sub(r"\(.*| [^ ]+$", "", line) in then] == []
