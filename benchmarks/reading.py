"""Time and memory to read a test of a million rows, in each format, beside pandas on the clean file.

Each reading runs in a fresh process, so its figures include starting Python and importing the reader.
"""

import json
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import numpy as np
import openpyxl

ROWS = 1_000_000
OURS = "from coldframe.records.lab.reader import read_test; rows = len(read_test(path).force)"
PANDAS = "import pandas; rows = len(pandas.read_csv(path))"
# The peak in `getrusage` survives exec on Linux, where it would be the benchmark's own.
MEASURE = """
import re, resource, sys, time
path = sys.argv[1]
{}
if sys.platform == "linux":
    peak = int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) / 2**10
else:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
print(rows, time.process_time(), peak)
"""


def write_files(folder: Path) -> dict[str, Path]:
    time = np.arange(ROWS) * 0.01
    displacement = np.sin(time / 50) * time / 400
    force = 9 * np.tanh(displacement / 5 + 0.5 * np.cos(time / 50))
    rows = [f"{t:.2f},{u:.5f},{f:.5f}" for t, u, f in zip(time, displacement, force, strict=True)]
    heading = "Time (s),Displacement (mm),Force (kN)"
    clean = "\n".join([heading, *rows])
    gauges = "".join(f",Strain {number}" for number in range(17))
    gappy = [row.rpartition(",")[0] + ",#N/A" if i % 100_000 == 5 else row for i, row in enumerate(rows)]
    series = {"displacement": displacement.round(5).tolist(), "force": force.round(5).tolist()}
    texts = {
        "CSV, 3 columns": clean,
        "Spaces, no header": "\n".join(rows).replace(",", "  "),
        "UTF-16, semicolons, decimal commas": clean.replace(",", ";").replace(".", ","),
        "Quoted, with labels and gaps": "\n".join(
            '"' + f"{f'frame {i}' if i else 'Image'},{row}".replace(",", '","') + '"'
            for i, row in enumerate([heading, *gappy])
        ),
        "CSV, 20 columns": "\n".join([heading + gauges, *(row + ",-123.456" * 17 for row in rows)]),
        "JSON": json.dumps({"source": {"units": ["mm", "kN"]}, "test": series}),
    }
    files = {name: folder / f"{number}.txt" for number, name in enumerate(texts)}
    for name, text in texts.items():
        files[name].write_text(text, "utf-16" if "UTF-16" in name else "utf-8")
    return files | {"xlsx, 3 columns": write_workbook(folder, heading, rows)}


def write_workbook(folder: Path, heading: str, rows: list[str]) -> Path:
    """Put the rows straight into a small workbook's XML: openpyxl would take a minute to write them."""
    book = openpyxl.Workbook()
    book.active.append(heading.split(","))
    book.save(folder / "small.xlsx")
    cells = '<row r="{0}"><c r="A{0}"><v>{1}</v></c><c r="B{0}"><v>{2}</v></c><c r="C{0}"><v>{3}</v></c></row>'
    body = "".join(cells.format(number, *row.split(",")) for number, row in enumerate(rows, 2)).encode()
    path = folder / "large.xlsx"
    with zipfile.ZipFile(folder / "small.xlsx") as small, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as large:
        for name in small.namelist():
            large.writestr(name, small.read(name).replace(b"</sheetData>", body + b"</sheetData>"), compresslevel=1)
    return path


def measure(name: str, code: str, path: Path) -> None:
    ran = subprocess.run([sys.executable, "-c", MEASURE.format(code), path], stdout=subprocess.PIPE, check=True)
    rows, seconds, megabytes = map(float, ran.stdout.split())
    print(f"| {name} | {path.stat().st_size / 2**20:.0f} | {rows:,.0f} | {seconds:.1f} | {megabytes:.0f} |", flush=True)


def main() -> None:
    print("| File | Size (MB) | Rows read | CPU time (s) | Peak memory (MB) |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        files = write_files(Path(folder))
        for name, path in files.items():
            measure(name, OURS, path)
        measure("CSV, 3 columns, by `pandas.read_csv`", PANDAS, files["CSV, 3 columns"])


if __name__ == "__main__":
    main()
