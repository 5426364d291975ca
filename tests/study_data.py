"""A small synthetic HIAS-style folder whose names would be markup or formulas if left alone."""

import csv

import numpy as np

LOCALITIES = ["<script>x</script>", r"\input{a} 50% & #_$^~", "=SUM(A1)", "[Zoë] 東京"]


def write_folder(folder, families=26, room=None, seed=3, weights=None):
    rng = np.random.default_rng(seed)
    names = [f"@f{i}" for i in range(families)]
    shape = (families, len(LOCALITIES))
    needs = np.stack([rng.integers(low, top, families) for low, top in ((0, 4), (1, 3), (0, 1))], 1)
    needs[::9, 2] = 1
    room = room or [[7, 8, 1], [9, 6, 0], [4, 9, 1], [8, 7, 1]]
    counts = ["children", "adults", "seniors"]
    tables = {
        "size": (["case", *counts], names, needs.tolist()),
        "capacity": (["affiliate", *counts], LOCALITIES, room),
        "compatibility": (["case", *LOCALITIES], names, (1 * (rng.random(shape) < 0.9)).tolist()),
        "employment": (
            ["case", *LOCALITIES],
            names,
            weights or rng.random(shape).round(3).tolist(),
        ),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for role, (header, labels, rows) in tables.items():
        lines = [[label, *row] for label, row in zip(labels, rows, strict=True)]
        if role == "capacity":
            lines[:2] = lines[1::-1]  # so that joining by position differs
        with open(folder / f"{role}.csv", "w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([header, *lines])
    return folder


def read_rows(path):
    with open(path, encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def contents(folder):
    """Every file but the journal, whose lines are in the order that tasks finished."""
    files = [p for p in folder.rglob("*") if p.is_file() and p.name != "journal.jsonl"]
    return {str(path.relative_to(folder)): path.read_bytes() for path in files}
