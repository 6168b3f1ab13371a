"""Built-up column tests collected by M. N. Aloko, with the buckling loads that the collection gives."""

import pandas as pd

from coldframe.capacity.s100 import dsm

SOURCE = "Aloko's collection of built-up column tests"


def test_test_over_predicted(data, published):
    # The collection has no lips or radii, so this tries the strength curves and not the finite strip analysis. It gives
    # one sectional buckling load, which is taken as distortional where that mode was seen and otherwise as local.
    tests = pd.read_csv(data / "column_tests/CFS_Built-up_Columns_ML_Dataset.csv").dropna(subset="Pt")
    ratios = []
    for Pt, Py, Pcr, slenderness, seen in tests[["Pt", "Py", "P(crl,crd)", "λc", "FM"]].to_numpy():
        Pne = dsm.column_global(Py, Py / slenderness**2)
        ratios.append(Pt / (min(Pne, dsm.column_distortional(Py, Pcr)) if "D" in seen else dsm.local(Pne, Pcr)))
    tests = tests.assign(ratio=ratios)
    assert len(tests) == 1037 and tests.ratio.gt(0).all()
    for name, group in (("all", tests), ("back-to-back lipped", tests[tests["Section Types"] == "O-2C"])):
        what = f"Test over DSM, {name} ({len(group)} columns)"
        published(f"{what}: mean", group.ratio.mean(), 1, source=SOURCE, agreement="reported")
        published(
            f"{what}: scatter (COV)", group.ratio.std() / group.ratio.mean(), 0, source=SOURCE, agreement="reported"
        )
