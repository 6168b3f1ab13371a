"""The cost of the deck's fastener model: a cyclic protocol, and how a pushover grows with the connections.

Each case runs in a fresh process, and counts the CPU time and peak memory of the whole study, in the compiled engine.
"""

import json
import resource
import subprocess
import sys

CASES = {
    "cyclic": "CUREE cycles, 24 × 18 ft, Pinching4 springs",
    "small": "Pushover, 24 × 18 ft, Pinching4 springs",
    "large": "Pushover, 81 × 66 ft, Pinching4 springs",
}


def measure(case: str) -> None:
    from coldframe.studies.cyclic import Cyclic
    from coldframe.studies.pushover import Pushover
    from coldframe.systems.deck.diaphragm import DeckDiaphragm

    size = {"width": "81 ft", "spans": 11} if case == "large" else {"width": "24 ft", "spans": 3}
    deck = DeckDiaphragm(
        gauge=20, span="6 ft", pattern="36/7", sidelaps_per_span=6, **size,
        support_connection="powder-actuated-fastener", sidelap_connection="sidelap-screw",
    )  # fmt: skip
    study = Cyclic(system=deck, reference="3 in") if case == "cyclic" else Pushover(system=deck, steps=100)
    result = study.replace(engine="compiled").run()
    usage = resource.getrusage(resource.RUSAGE_SELF)
    kilobyte = 1024 if sys.platform == "darwin" else 1
    found = {
        "connections": result.connections,
        "steps": len(result.base_shear) - 1,
        "outcome": result.outcome,
        "seconds": usage.ru_utime + usage.ru_stime,
        "megabytes": usage.ru_maxrss / kilobyte / 1024,
    }
    print(json.dumps(found))


def main() -> None:
    print("| Case | Connections | Steps | Outcome | CPU time (s) | Peak memory (MB) |\n|---|---|---|---|---|---|")
    rows = {}
    for case, title in CASES.items():
        ran = subprocess.run([sys.executable, __file__, case], stdout=subprocess.PIPE, text=True, check=True)
        row = rows[case] = json.loads(ran.stdout)
        cells = (row["connections"], row["steps"], row["outcome"], f"{row['seconds']:.1f}", f"{row['megabytes']:.0f}")
        print("|", " | ".join(map(str, (title, *cells))), "|", flush=True)
    more, longer = (rows["large"][key] / rows["small"][key] for key in ("connections", "seconds"))
    print(f"\n{more:.1f} times the connections take {longer:.1f} times as long.")


if __name__ == "__main__":
    measure(sys.argv[1]) if sys.argv[1:] else main()
