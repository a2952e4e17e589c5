"""Writes one small table in every way that pandas lays it out, as CSV and as a workbook."""
import itertools

import pandas as pd

VALUES = {
    "dose": [1.5, 2.25, -3.5, 4.75, 0.5, 6.0],
    "treated": [True, False, True, False, False, True],
    "y": [6.1, 2.0, 7.9, 4.2, 5.0, 11.5],
}
SITES = ["a", "a", "a", "b", "b", "b"]
INDEXES = {
    "counted": pd.RangeIndex(6),
    "labels": pd.Index(list("uvwxyz"), name="sample"),
    "two": pd.MultiIndex.from_arrays([SITES, [0, 1, 2, 0, 1, 2]]),
    "three": pd.MultiIndex.from_arrays([SITES, list("ppqpqq"), [0, 1, 0, 0, 0, 1]]),
    "named": pd.MultiIndex.from_arrays([SITES, list("pqrpqr")], names=["site", "run"]),
}
GROUPS = ["in", "in", "out"]
HEADERS = {
    "one": pd.Index(VALUES),
    "two": pd.MultiIndex.from_arrays([GROUPS, list(VALUES)]),
    "three": pd.MultiIndex.from_arrays([["all"] * 3, GROUPS, list(VALUES)]),
    "named": pd.MultiIndex.from_arrays([GROUPS, list(VALUES)], names=["role", "variable"]),
}

for (rows, index), (columns, header) in itertools.product(INDEXES.items(), HEADERS.items()):
    frame = pd.DataFrame(VALUES).set_axis(index, axis=0).set_axis(header, axis=1)
    frame.to_csv(f"index-{rows}.header-{columns}.csv")
    frame.to_excel(f"index-{rows}.header-{columns}.xlsx")
    if rows == "counted":
        frame.to_csv(f"index-none.header-{columns}.csv", index=False)
