"""Writes test files into the current folder, and what each holds into expected.json."""
import datetime
import json

import numpy as np
import openpyxl
from scipy import io, sparse

random = np.random.default_rng(1)
A = random.normal(size=(5, 3))
B = random.normal(size=(5, 2))
whole = random.integers(0, 100, size=(5, 3))
holes = A * (random.random(A.shape) < 0.5)
square = random.normal(size=(4, 4)) * (random.random((4, 4)) < 0.7)
expected = {}


def expect(path, matrix):
    expected[path] = (np.asarray(matrix, dtype=float) + 0).reshape(len(matrix), -1).tolist()


arrays = {kind: whole.astype(kind) for kind in "u1 u2 u4 u8".split()}
arrays |= {kind: (whole - 50).astype(kind) for kind in "i1 i2 i4 i8".split()}
arrays |= {"f4": A.astype("f4"), "f8": A, "logical": whole > 50}

for name, array in (arrays | {"f2": A.astype("f2"), "vector": A[:, 0]}).items():
    for order in "CF":
        for label, mark in {"little": "<", "big": ">"}.items():
            path = f"{name}-{order}-{label}.npy"
            np.save(path, array.astype(array.dtype.newbyteorder(mark), order=order))
            expect(path, array)
for version in (2, 3):
    with open(f"version{version}.npy", "wb") as file:
        np.lib.format.write_array(file, A, version=(version, 0))
    expect(f"version{version}.npy", A)

for path, save in {"plain.npz": np.savez, "packed.npz": np.savez_compressed}.items():
    save(path, A=A, B=B)
    expect(f"{path}:A", A)
    expect(f"{path}:B", B)
np.savez("one.npz", A)
expect("one.npz", A)
for storage in ("csr", "csc", "coo"):
    sparse.save_npz(f"{storage}.npz", sparse.coo_matrix(holes).asformat(storage))
    expect(f"{storage}.npz", holes)

others = {"A": A, "B": B, "y": B[:, 0], "S": sparse.csc_matrix(holes), "L": sparse.csc_matrix(holes > 0)}
others |= {"study": {"train": {"X": A}, "title": "text"}, "z": A * 1j, "cube": np.ones((2, 2, 2))}
for path, packed in {"plain.mat": False, "packed.mat": True}.items():
    io.savemat(path, arrays | others, do_compression=packed)
    for name, array in (arrays | {"S": holes, "L": holes > 0, "study.train.X": A}).items():
        expect(f"{path}:{name}", array)
io.savemat("one.mat", {"about": "some text", "A": A})
expect("one.mat", A)
io.savemat("level4.mat", {"A": A}, format="4")
io.savemat("vast.mat", {"S": sparse.csc_matrix((2_000_000, 1000))}, do_compression=True)
np.save("objects.npy", np.array([[1, "a"]], dtype=object))
np.save("gaps.npy", np.where(whole == whole[1, 2], np.nan, A))

symmetries = {"general": holes, "symmetric": square + square.T, "skew-symmetric": square - square.T}
for symmetry, matrix in (symmetries | {"hermitian": square + square.T}).items():
    for storage, form in {"array": np.asarray, "coordinate": sparse.coo_matrix}.items():
        for field, values in {"real": matrix, "integer": np.rint(9 * matrix).astype(int)}.items():
            path = f"{storage}-{field}-{symmetry}.mtx"
            io.mmwrite(path, form(values), comment="made up", symmetry=symmetry, precision=17)
            expect(path, values)
io.mmwrite("pattern.mtx", sparse.coo_matrix(holes), field="pattern")
expect("pattern.mtx", holes != 0)

rounded = A.round(3)
book = openpyxl.Workbook()
book.active.title = "Plain"
for row in [["a", "b & c", "größe"], *rounded.tolist()]:
    book.active.append(row)
book.create_sheet("Empty")
book.create_sheet("Read me").append(["All of this is made up."])
book.save("one.xlsx")
expect("one.xlsx", rounded)

sheet = book.create_sheet("Lab notes")
sheet["A1"] = "Batches, spring"
rows = [["day", "a", "b", "c", "passed"]]
rows += [[datetime.date(2004, 1, 1 + i), *row, True] for i, row in enumerate(rounded.tolist())]
rows += [["Total", "=SUM(D4:D8)", "=SUM(E4:E8)", "=SUM(F4:F8)"]]
for i, row in enumerate(rows):
    for j, value in enumerate(row):
        sheet.cell(3 + i, 3 + j, value).number_format = "dd.mm.yy" if j == 0 else '0.0 "days"'
sheet = book.create_sheet("Typed")
for row in [["a", "b"], [1.234, "0,5"], [2, "1,25"]]:
    sheet.append(row)
sheet = book.create_sheet("Formulas")
for row in [["a", "b"], [1, "=2*A2"], [2, "=2*A3"]]:
    sheet.append(row)
book.save("book.xlsx")
expect("book.xlsx:Plain", rounded)
expect("book.xlsx:lab notes", np.c_[rounded, np.ones(5)])
expect("book.xlsx:Typed", [[1.234, 0.5], [2, 1.25]])

np.savetxt("numpy.txt", A, header="made up\na b c", footer='the "end')
expect("numpy.txt", A)

with open("expected.json", "w") as file:
    json.dump(expected, file)
