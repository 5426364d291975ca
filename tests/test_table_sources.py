"""Workbooks, code pages, frames and matchings go through the same plans."""

import warnings
import zipfile

import pandas as pd
import pytest
from openpyxl import load_workbook
from openpyxl.xml.constants import SHARED_STRINGS, SHEET_MAIN_NS
from random_tables import suggestions
from small_tables import LISTS, WISHES, prefers, saver
from spreadsheets import write, write_workbook

import matchcheck as mc

pytestmark = pytest.mark.filterwarnings("ignore::matchcheck.MarketWarning")


@pytest.fixture
def files(tmp_path):
    return saver(tmp_path)


def edited(path, rows, edit):
    book = load_workbook(write_workbook(path, Sheet=rows))
    edit(book.active)
    book.save(path)
    return path


def one_school(names):
    return mc.from_dictionaries({name: ["s"] for name in names}, {"s": names}, {"s": len(names)})


def test_names_that_look_like_escapes_survive_a_workbook(tmp_path):
    names = ["_x0041_", "A", "_x005F_x0041_", "_x0041_x0042_", "ax005F_b", "_xd83d_", "a\uffffb"]
    market, path = one_school(names), tmp_path / "m.xlsx"
    mc.save_matching(mc.run(market), path)
    assert mc.load_matching(market, path) == dict.fromkeys(names, "s")
    # A spreadsheet would show the bare name as "A".
    with zipfile.ZipFile(path) as book:
        assert b">_x005F_x0041_<" in b"".join(map(book.read, book.namelist()))


@pytest.mark.parametrize(
    ("stored", "name"),
    [
        ("<t>_x005F_x0041_</t>", "_x0041_"),
        ("<t>_x0041_nn</t>", "Ann"),
        ("<t>ax005F_b</t>", "ax005F_b"),
        ("<t>_xD83D__xDE00_</t>", "\U0001f600"),
        ("<r><t>A</t></r><r><t>nn</t></r><rPh sb='0' eb='1'><t>guide</t></rPh>", "Ann"),
    ],
)
def test_shared_strings_are_read_as_a_spreadsheet_shows_them(stored, name, tmp_path):
    plain = write_workbook(tmp_path / "plain.xlsx", Sheet=[["student", "school"], [0, "s"]])
    with zipfile.ZipFile(plain) as book:
        parts = {part: book.read(part).decode() for part in book.namelist()}
    sheet, types = "xl/worksheets/sheet1.xml", "[Content_Types].xml"
    parts[sheet] = parts[sheet].replace('r="A2" t="n"', 'r="A2" t="s"')
    override = f'<Override PartName="/xl/strings.xml" ContentType="{SHARED_STRINGS}"/>'
    parts[types] = parts[types].replace("<Override", override + "<Override", 1)
    parts["xl/strings.xml"] = f'<sst xmlns="{SHEET_MAIN_NS}"><si>{stored}</si></sst>'
    with zipfile.ZipFile(path := tmp_path / "shared.xlsx", "w") as book:
        for part, text in parts.items():
            book.writestr(part, text)
    assert mc.load_matching(one_school([name]), path) == {name: "s"}


def test_merged_cells_hold_their_value_throughout(files, tmp_path):
    rows = [["Spring round"], ["student", "school", "rank"]]
    rows += [[None if k else i, s, k + 1] for i in WISHES for k, s in enumerate(WISHES[i])]
    book = edited(
        tmp_path / "a.xlsx", rows, lambda s: [*map(s.merge_cells, ("A1:C1", "A3:A4", "A6:A8"))]
    )
    with pytest.warns(mc.MarketWarning, match="merged cells A3:A4, A6:A8|A6:A8, A3:A4"):
        assert prefers(mc.import_tables(*files(book))) == WISHES
    rows = [
        ["student", "Choices"],
        [None, "1st", "2nd", "3rd"],
        *([i, *w] for i, w in WISHES.items()),
    ]
    book = edited(tmp_path / "b.xlsx", rows, lambda s: [*map(s.merge_cells, ("A1:A2", "B1:D1"))])
    assert prefers(mc.import_tables(*files(book))) == WISHES


def test_hidden_rows_are_read_aloud_and_can_be_skipped(files, tmp_path):
    rows = [line.split(",") for line in LISTS.split("/")]
    book = edited(tmp_path / "a.xlsx", rows, lambda s: setattr(s.row_dimensions[3], "hidden", True))
    with pytest.warns(mc.MarketWarning, match="row 3 is hidden.*preferences.skip=3"):
        assert prefers(mc.import_tables(*files(book))) == WISHES
    with warnings.catch_warnings():
        warnings.simplefilter("error", mc.MarketWarning)
        assert mc.import_tables(*files(book), plan="preferences.skip=3").students == ("Ann", "Max")


@pytest.mark.parametrize(
    ("cell", "message"), [("#N/A", "#N/A is an error"), ("=B2", "=B2 has no saved value")]
)
def test_a_lost_value_stops_only_where_it_is_used(files, tmp_path, cell, message):
    rows = [["student", "choice 1", "remark"], ["Ann", "Oak", cell], ["Bo", "Yew"]]
    assert mc.import_tables(*files(write_workbook(tmp_path / "a.xlsx", a=rows))).students == (
        "Ann",
        "Bo",
    )
    rows[2][1] = cell
    with pytest.raises(mc.InputError, match=f"row 3: column 'choice 1': {message}"):
        mc.import_tables(*files(write_workbook(tmp_path / "a.xlsx", a=rows)))


@pytest.mark.parametrize("sixth", [1 / 6, "=1/6", "0.166666666666667", "1/6"])
def test_a_sixth_is_a_sixth(files, tmp_path, sixth):
    needs = write_workbook(
        tmp_path / "n.xlsx", a=[["child", "staff"], *([i, sixth] for i in WISHES)]
    )
    market = mc.import_tables(*files(capacities="site,staff/Oak,0.5/Elm Park,1/Yew,1", needs=needs))
    assert market.to_dict()["students"]["Ann"]["needs"] == ["1/6"]


@pytest.mark.parametrize(
    ("page", "name"),
    [("gb18030", "陈静"), ("gb18030", "李波"), ("cp949", "최수아"), ("cp1252", "Zoë")],
)
def test_a_guessed_code_page_is_named_with_its_flag(files, tmp_path, page, name):
    path = write(
        tmp_path / "p.csv", [["student", "choice"], [name, "Öl"[page != "cp1252" :]]], page
    )
    paths = files(path, capacities="school,seats/Öl,1/l,1")
    with pytest.warns(mc.MarketWarning, match=f"--encoding {page} confirms"):
        market = mc.import_tables(*paths)
    assert (market.students, market.schools) == ((name,), ("Öl", "l"))
    assert mc.import_tables(*paths, encoding=page) == market


def test_frames_are_planned_as_files_are():
    seats = {"Oak": 1, "Elm Park": 2, "Yew": 3}
    frame = pd.DataFrame(
        [[9, i, "Yew", *w] for i, w in WISHES.items()],
        columns=["age", "name", "current school", "1st", "2nd", "3rd"],
    )
    assert prefers(mc.from_frames(frame, "index", seats)) == WISHES
    assert prefers(mc.from_frames(frame, "index", seats, plan="choice=1st"))["Max"] == ["Elm Park"]
    titles = pd.MultiIndex.from_product([["rank"], seats])
    grid = pd.DataFrame(
        [[1, 2, None], [None, None, 1], [3, 1, 2]], index=list(WISHES), columns=titles
    )
    assert prefers(mc.from_frames(grid, "index", seats)) == WISHES
    down = pd.DataFrame({name: pd.Series(listed) for name, listed in WISHES.items()})
    assert prefers(mc.from_frames(down, "index", seats)) == WISHES


PLACED = {"Ann": "Oak", "Bo": None, "Max": "Oak"}


@pytest.mark.parametrize(
    "text",
    [
        "student,current school,offer/Ann,Yew,Oak/Bo,Yew,/Max,Oak,Oak",
        "student,choice 1,choice 2,result,offer date/Ann,Yew,Oak,Oak,2025-03-01"
        "/Bo,Yew,,unmatched/Max,Oak,,Oak",
        "student,previous school,school,rank/Ann,Yew,Oak,2/Bo,Yew/Max,Oak,Oak,1",
        ",student,school/1,Ann,Oak/2,Bo,NA/3,Max,Oak",
        "Timestamp,Email,Name,Placed at/9:00,a@x.org,Ann,Oak/9:01,b@x.org,Bo,waitlist"
        "/9:02,m@x.org,Max,Oak",
        "Oak,Yew/Ann/Max",
        'school,students/Oak,"Ann, Max"/Yew',
        "school,capacity,student 1,student 2/Oak,2,Ann,Max/Yew,1",
        "Oak: Ann Max/Yew:",
        "school,student/Oak,Ann/Oak,Max/Yew,",
        "student,Oak,Elm Park,Yew/Ann,1,0,0/Bo,0,0,0/Max,x",
        "Ann Oak/Bo -/Max Oak",
        "student,school/Ann,Oak/Bo,0/Max,Oak",
    ],
)
def test_matchings(files, text):
    market = mc.import_tables(*files())
    assert mc.load_matching(market, files(text)[0]) == PLACED


def test_audit_names_its_column_and_its_flags_work(cli, files, tmp_path):
    mc.save(mc.import_tables(*files()), market := tmp_path / "m.yaml")
    audit = (
        "audit",
        market,
        "--only",
        "fair",
        "--matching",
        files("student,old,new/Ann,Yew,Oak/Max,Yew,Oak")[0],
    )
    done = cli(*audit, "--json", *suggestions(cli(*audit).err)[1])
    assert done.json["matching"] == PLACED
    assert "school: 'new'" in done.err
    assert [c["role"] for c in done.json["plans"]["matching"]["columns"]] == [
        "student",
        "unused",
        "school",
    ]


def test_numbered_matchings(files, tmp_path):
    market = mc.from_dictionaries(dict.fromkeys("123", ("1", "2")), "index", {1: 1, 2: 2})
    for text in (
        ",student,school/0,1,2/1,2,1/2,3,2",
        "school,student,rank/2,1,1/1,2,1/2,3,2",
        "school,students/1,2/2,1 3",
        "1,2/2,1/3,2",
        "room,teams/1,2/2,1,3",
        "Resident,Hospital,first choice/1,2,2/2,1,2/3,2,1",
    ):
        assert mc.load_matching(market, files(text)[0]) == {"1": "2", "2": "1", "3": "2"}, text
    with pytest.raises(mc.InputError, match=r"matching\.school-offset=1"):
        mc.load_matching(market, files("student,school/1,1/2,0/3,1")[0])
    (tmp_path / "m.json").write_text('{"1": [2], "2": [1, 3]}')
    assert mc.load_matching(market, tmp_path / "m.json") == {"1": "2", "2": "1", "3": "2"}
