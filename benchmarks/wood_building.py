"""Three stripes of 44 runs on MFD6B, a four-storey wood building of 304 wall layers. Needs `COLDFRAME_DATA`.

The walls and their laws are those of Auto-WoodSDA (L. Dahal). This is a test of speed: the floors are taken as rigid,
and the walls as springs that do not overturn.
"""

import csv
import os
import resource
import sys
import time
from pathlib import Path

START = time.perf_counter()
WEIGHTS, HEIGHT, PLAN = (237, 237, 237, 149), 120, ("1152 in", "576 in")  # kip, in


def read(name):
    with Path(os.environ["COLDFRAME_DATA"], "walls", name).open() as file:
        return list(csv.DictReader(file))


def placed(wall, law):
    """The laws give drift in per cent, and pounds for each foot of wall."""
    value, feet = {key: float(text) for key, text in law.items() if key != "description"}, float(wall["length_in"]) / 12
    spring = {
        "backbone": [[f"{value[f'd{n}'] * HEIGHT / 100} in", f"{value[f'f{n}'] * feet} lbf"] for n in range(1, 5)],
        "r_disp": value["rDisp"],
        "r_force": value["rForce"],
        "u_force": value["uForce"],
        "deformation_damage": {"per_reach": value["gD1"], "limit": value["gDlim"]},
        "stiffness_damage": {"per_reach": value["gK1"], "limit": max(value["gKlim"], 0)},
    }
    return {"spring": spring, "at": [f"{wall['x_in']} in", f"{wall['y_in']} in"], "direction": wall["direction"]}


def main():
    import coldframe as cf
    from coldframe.engines import workers

    laws, walls = {law["id"]: law for law in read("wood_frame_laws.csv")}, read("mfd6b_walls.csv")
    storeys = [
        {
            "height": f"{HEIGHT} in",
            "weight": f"{weight} kip",
            "walls": [placed(wall, laws[wall["law_id"]]) for wall in walls if int(wall["storey"]) == number],
        }
        for number, weight in enumerate(WEIGHTS, 1)
    ]
    building = cf.Building(plan=PLAN, storeys=storeys)
    result = cf.Stripes(system=building, intensities=["1 g", "2 g", "3 g"], collapse_drift=0.05).run(workers=2)
    seconds = time.perf_counter() - START
    workers.resident().close()
    usages = [resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]
    own, worker = (usage.ru_maxrss / 1024 ** (1 + (sys.platform == "darwin")) for usage in usages)
    cells = {
        "Runs": result.analyses,
        "Shares collapsed": ", ".join(f"{share:.2f}" for share in result.collapse_shares),
        "Time step (s)": f"{float(result.time_step):g}",
        "Confirmed": result.confirmed,
        "Wall (s)": f"{seconds:.0f}",
        "CPU (s)": f"{sum(usage.ru_utime + usage.ru_stime for usage in usages):.0f}",
        "Memory, with two workers (MB)": f"{own + 2 * worker:.0f}",
    }
    print("|", " | ".join(cells), "|\n" + "|---" * len(cells) + "|\n|", " | ".join(map(str, cells.values())), "|")


if __name__ == "__main__":
    main() if os.environ.get("COLDFRAME_DATA") else print("The wood building needs COLDFRAME_DATA.")
