"""Ways of damaging a file: its bytes, its lines and words, or the values in its structure."""

import io
import json
import re
import struct
import zipfile
from copy import deepcopy

import numpy as np
from scipy.io import loadmat, savemat

NUMBERS = [
    "0", "-0", "1", "-1", "2", "3", "7", "0.5", "-999", "1e-12", "1e-320", "1e9", "1e29", "1e38", "1e308", "1e999",
    "-1e99", "nan", "inf", "-inf", "999999999", "9" * 30, "9" * 5000, "0." + "0" * 40 + "1", "1,5", "1,234", ".", "1e",
    "0x10", "1_0", "٣", "²", "１",
]  # fmt: skip
WORDS = [
    "", " ", "\t", "\n", "\n\n", "\r", ",", ";", ":", "=", "|", "#", '"', "'", "(", ")", "[", "]", "{", "}", "/", "\\",
    "-", "~", "\x00", "\x1a", "\x85", "\xa0", "\u2028", "ß", "İ", "力", "g", "gal", "mm", "kN", "s", "time", "force",
    "Units:", "dt =", "NPTS=", "PGA:", "Peak/Valley", "/&", "12:00:00", "2020-01-01T00:00:00Z", "true", "null",
]  # fmt: skip
VALUES = [
    None, True, "", "x", "0 mm", "-1 in", "1e29 kip", "1e-29 ft", "1 s", "4 ft", "99 ksi", "/", ".", "..", "\x00", 0, 1,
    -1, 2, 1000, 10**9, 10**40, 0.5, 1e-300, 1e300, float("nan"), float("inf"), [], {}, [[]], [0], ["x"], {"x": 1},
]  # fmt: skip
INTEGERS = [0, 1, 5, 14, 15, 255, 2**15, 2**16 + 4, 2**24, 2**31 - 1, 2**31, 2**32 - 1]
_NUMBER = re.compile(r"[-+]?\d*\.?\d+(?:[eE][-+]?\d+)?")


def _place(size, random):
    """Headers decide most, so they get half of the damage."""
    return random.randrange(min(size, random.choice([60, 700, size, size])) + 1)


def of_bytes(content, random):
    at, length = _place(len(content), random), random.choice([1, 1, 2, 4, 8, 64, 1000])
    word = struct.pack(random.choice(["<I", ">I"]), random.choice(INTEGERS))
    aligned, source = at - at % 4, _place(len(content), random)
    return random.choice(
        [
            content[:at],
            content[:at] + content[at + length :],
            content[:at] + random.randbytes(length) + content[at + length :],
            content[:at] + random.randbytes(1) + content[at + 1 :],
            content[:aligned] + word + content[aligned + 4 :],
            content[:aligned] + word + content[aligned + 4 :],
            content[:at] + content[source : source + length] + content[at:],
        ]
    )


def of_text(content, random, others):
    text = content.decode("utf-8", "replace")
    lines, at = text.split("\n"), _place(len(text), random)
    row, span = (
        random.randrange(min(len(lines), random.choice([20, 80, len(lines)]))),
        random.choice([1, 1, 2, 30, 999]),
    )
    match random.randrange(9):
        case 0 | 1 | 2 if found := _NUMBER.search(text, at):
            text = text[: found.start()] + random.choice(NUMBERS) + text[found.end() :]
        case 3:
            text = "\n".join(lines[:row] + lines[row + span :])
        case 4:
            text = "\n".join(
                lines[: row + span] + lines[row : row + span] * random.choice([1, 1, 20]) + lines[row + span :]
            )
        case 5:
            foreign = random.choice(others).decode("utf-8", "replace").split("\n")
            start = random.randrange(min(len(foreign), 30))
            text = "\n".join(lines[:row] + foreign[start : start + span] + lines[row:])
        case 6:
            text = text.replace(random.choice(" \t\n.,-0:"), random.choice(WORDS))
        case 7:
            text = text[:at] + random.choice(WORDS + NUMBERS[:20]) * random.choice([50, 3000]) + text[at:]
        case _:
            text = text[:at] + random.choice(WORDS) + text[at + random.randrange(6) :]
    return text[:1_000_000].encode(random.choice(["utf-8"] * 30 + ["utf-16", "cp1252"]), "replace")


def odd_value(random):
    return deepcopy(random.choice(VALUES))


def of_tree(tree, random):
    """Nested lists and tables with one value changed, dropped or repeated."""
    if not isinstance(tree, dict | list) or not tree or random.random() < 0.1:
        if isinstance(tree, int | float) and abs(tree) < 1e300 and random.random() < 0.5:
            return tree * random.choice([-1, 0, 1e-6, 0.01, 3, 1000, 1e12])
        return odd_value(random)
    tree = tree.copy()
    key = random.choice([*tree] if isinstance(tree, dict) else range(len(tree)))
    if random.random() < 0.08:
        del tree[key]
    elif isinstance(tree, list) and random.random() < 0.05:
        tree = (tree * random.choice([2, 300]))[:3000]
    else:
        tree[key] = of_tree(tree[key], random)
    return tree


def of_json(content, random):
    return json.dumps(of_tree(json.loads(content), random)).encode()


def as_toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(key)} = {as_toml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(as_toml, value))}]"
    return repr(value) if isinstance(value, float) else json.dumps("" if value is None else value)


def of_workbook(content, random):
    """Damage inside the archive, which its checksums would otherwise catch first."""
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(made := io.BytesIO(), "w") as new:
        hit = random.choice([name for name in old.namelist() if re.search("sheet|workbook|strings|styles", name)])
        for name in old.namelist():
            part = old.read(name)
            new.writestr(zipfile.ZipInfo(name), of_text(part, random, [part]) if name == hit else part)
    return made.getvalue()


def of_matlab(content, random):
    """A sound file whose tables are not."""
    tables = {name: table for name, table in loadmat(io.BytesIO(content)).items() if not name.startswith("_")}
    name = random.choice([*tables])
    table = tables[name]
    if table.dtype == float and table.size and random.random() < 0.7:
        table.flat[random.randrange(table.size)] = float(random.choice(NUMBERS[:22]))
    else:
        odd = [
            table.T,
            table[:0],
            table[..., :1],
            table[..., :-1],
            table[None],
            "C-C",
            {"a": 1},
            1j,
            np.ones((2, 2), object),
        ]
        tables[name] = random.choice(odd)
    savemat(made := io.BytesIO(), tables, do_compression=random.random() < 0.3)
    return made.getvalue()
