"""Fit the spring library to Tao's records.

    COLDFRAME_DATA=FOLDER python scripts/fit_library.py [SERIES]...

The folder holds the records as cyclic*/Tao_2016_SERIES-C*.json. Naming series, such as O254-08, refits only those.
"""

import json
import os
import sys
from pathlib import Path

import numpy as np

from coldframe.connections.library import PREFIX, Entry, Ply
from coldframe.engines.workers import Workers
from coldframe.hysteresis.cycles import envelope
from coldframe.hysteresis.eeep import rise_to
from coldframe.hysteresis.fitting import scoring
from coldframe.hysteresis.fitting.calibration import calibrate
from coldframe.hysteresis.fitting.cleaning import clean
from coldframe.hysteresis.fitting.loops import fit_cleaned
from coldframe.records.lab.reader import read_test
from coldframe.results import Note

TARGET = Path(__file__).parents[1] / "coldframe" / "connections" / "library.jsonl"


def first_point(records):
    """The secant at 40 % of the peak, as in ASTM E2126: a wall's period rests on it, so the loops may not move it."""
    sides = [envelope(record.displacement, record.force, sign) for record in records for sign in (1, -1)]
    return {"f1": np.mean([0.4 * f.max() for _, f in sides]), "d1": np.mean([rise_to(x, f, 0.4) for x, f in sides])}


def plies(series, specimen):
    """A series is named for its plies: 4354 is 43 mil on 54 mil steel, and O254 is the second OSB on 54 mil."""
    ply = specimen["ply"]
    for code, material, thickness, stress in zip(
        (series[:2], series[2:4]), ply["type"], ply["thickness"], ply["ultimate_stress"], strict=True
    ):
        steel = {"mils": int(code), "ultimate_stress": stress} if code.isdigit() else {}
        yield Ply(material=material, thickness=round(thickness, 2 if steel else 1), **steel)


def fitted(series, paths):
    records = [read_test(path) for path in paths]
    cleaned = [clean(record.displacement, record.force) for record in records]
    joint = calibrate(records, symmetric=True, fixed=first_point(cleaned))
    alone = fit_cleaned(cleaned[:1], symmetric=True, fixed=first_point(cleaned[:1])).pinching4
    predicted = scoring.mean_errors([scoring.errors(alone, other.displacement, other.force) for other in cleaned[1:]])
    name = PREFIX + series
    # What was done to each record is for whoever refits it; a model's report needs what bears on the spring.
    notes = [Note(note.kind, f"{name}: {note.text}") for note in joint.saved.notes if not note.text.startswith("Tao_")]
    return Entry(
        name=name,
        plies=tuple(plies(series, records[0].specimen)),
        screw=f"#{int(series[-2:])}",
        replicates=len(records),
        scatter={key: round(value, 3) for key, value in joint.scatter.items()},
        prediction_errors={key: round(value, 4) for key, value in predicted.items()},
        spring=joint.saved.replace(source=f"library spring {name}, fitted to {len(records)} tests", notes=notes),
    ).model_dump_json(exclude_none=True)


def main(wanted):
    series = {}
    for path in sorted(Path(os.environ["COLDFRAME_DATA"]).glob("cyclic*/Tao_2016_*-C?.json"), key=lambda p: p.name):
        series.setdefault(path.stem.removeprefix("Tao_2016_")[:-3], []).append(path)
    kept = TARGET.read_text(encoding="utf-8").splitlines() if wanted and TARGET.exists() else []
    lines = {json.loads(line)["name"]: line for line in kept}
    with Workers() as workers:
        jobs = {name: workers.submit(fitted, name, series[name]) for name in wanted or series}
        for name, job in jobs.items():
            lines[PREFIX + name] = job.result()
            print(name, json.loads(job.result())["spring"]["errors"], flush=True)
    TARGET.write_text("".join(f"{lines[name]}\n" for name in sorted(lines)), encoding="utf-8")


if __name__ == "__main__":
    import fit_library  # by its own name, so that the workers can import it too

    fit_library.main(sys.argv[1:])
