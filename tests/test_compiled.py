"""The cache of machine code, tried on a kernel of three files in processes of its own."""

import os
import subprocess
import sys

import pytest

FILES = {
    "constants.py": "FACTOR = 2.0\n",
    "steps.py": (
        "from coldframe.compiled import inlined\nfrom constants import FACTOR\n"
        "@inlined\ndef scaled(x):\n    return FACTOR * x\n"
    ),
    "main.py": (
        "from coldframe.compiled import kernel\nfrom steps import scaled\n"
        "@kernel\ndef first(x):\n    return scaled(x) + 1\n"
        "@kernel\ndef second(x):\n    return first(x)\n"
    ),
}


@pytest.fixture
def run(tmp_path):
    """Gives the kernel's value at 10, and how often it said that it was compiling."""
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "XDG_CACHE_HOME": str(tmp_path / "home")}

    def run():
        command = [sys.executable, "-B", "-c", "import main; print(main.second(10.0))"]
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=True)
        return float(done.stdout), done.stderr.count("Compiling")

    return run


@pytest.mark.slow
def test_a_kernel_is_compiled_once_and_again_after_damage_or_a_change_in_another_file(run, tmp_path):
    assert [run(), run()] == [(21, 1), (21, 0)]
    for file in (tmp_path / "cache").rglob("*.nbc"):
        code = bytearray(file.read_bytes())
        code[len(code) // 3] ^= 0xFF
        file.write_bytes(code)
    assert [run(), run()] == [(21, 1), (21, 0)]
    (tmp_path / "steps.py").write_text(FILES["steps.py"].replace("FACTOR * x", "FACTOR + x"))
    assert run() == (13, 1)
    (tmp_path / "constants.py").write_text("FACTOR = 3.0\n")
    assert run() == (14, 1)
    assert len(list((tmp_path / "cache").rglob("*.nbc"))) == 2


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="moves the user's cache as Linux does")
def test_a_cache_that_cannot_be_written_gives_way_to_the_users_and_then_to_none(run, tmp_path):
    (tmp_path / "cache").touch()
    (tmp_path / "home").touch()
    assert run() == (21, 1)
    (tmp_path / "home").unlink()
    assert [run(), run()] == [(21, 1), (21, 0)]
