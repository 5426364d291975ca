"""One small market, written as tables in every layout."""

import csv
from dataclasses import dataclass

import matchcheck as mc

NAMES = {
    "words": (["Ann", "Bo", "Chloé", "Дима", "李", "Fay"], ["Oak", "Elm Park", "Pine", "Yew"]),
    "coded": ([f"s{i}" for i in range(1, 8)], [f"h{s}" for s in range(1, 5)]),
    "numbers": (list("1234567"), list("1234")),
    "letters": (list("1234567"), list("abcd")),
}
LAYOUTS = ("lists", "bare lists", "long ranks", "long scores", "scores", "ranks", "turned scores")
PRIORITY_LAYOUTS = (*LAYOUTS, "columns", "turned long")


@dataclass
class Lists:
    preferences: dict
    priorities: dict
    capacities: dict

    def market(self):
        return mc.from_dictionaries(self.preferences, self.priorities, self.capacities)


def draw_lists(rng, names):
    students, schools = (group[: rng.randint(2, len(group))] for group in NAMES[names])
    return Lists(
        {i: rng.sample(schools, rng.randint(1, len(schools))) for i in students},
        {s: rng.sample(students, len(students)) for s in schools},
        {s: rng.randint(0, 3) for s in schools},
    )


def table(lists, options, layout, agent="student", option="school"):
    """Rows in which each agent orders some of the options."""
    longest = max(map(len, lists.values()))
    if layout.endswith("lists"):
        header = [[agent, *(f"choice {k + 1}" for k in range(longest))]] * (layout == "lists")
        return header + [[name, *listed] for name, listed in lists.items()]
    if layout == "columns":
        return [list(lists), *zip(*lists.values(), strict=True)]
    scores = "scores" in layout
    value = {
        (name, other): (longest - k) * 2.5 if scores else k + 1
        for name, listed in lists.items()
        for k, other in enumerate(listed)
    }
    if "long" in layout:
        rows = [[agent, option, "score" if scores else "rank"]]
        rows += [[*pair, number] for pair, number in value.items()]
        return [[b, a, c] for a, b, c in rows] if "turned" in layout else rows
    rows = [[name, *(value.get((name, other), "") for other in options)] for name in lists]
    if "turned" in layout:
        return list(zip([option, *options], *rows, strict=True))
    return [[agent if scores else f"{agent} rank", *options], *rows]


def write(path, rows, encoding="utf-8", **dialect):
    with open(path, "w", newline="", encoding=encoding) as file:
        csv.writer(file, **dialect).writerows(rows)
    return path


def write_workbook(path, **sheets):
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(list(row))
    book.save(path)
    return path


def write_tables(folder, lists, layout, priority_layout):
    return (
        write(folder / "pref.csv", table(lists.preferences, lists.priorities, layout)),
        write(
            folder / "prio.csv",
            table(lists.priorities, lists.preferences, priority_layout, "school", "student"),
        ),
        write(folder / "cap.csv", [["school", "capacity"], *lists.capacities.items()]),
    )
