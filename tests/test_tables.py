import random
import zipfile

import pytest
from conftest import ROOT
from spreadsheets import (
    LAYOUTS,
    NAMES,
    PRIORITY_LAYOUTS,
    Lists,
    draw_lists,
    table,
    write,
    write_tables,
    write_workbook,
)

import matchcheck as mc

pytestmark = pytest.mark.filterwarnings("ignore::matchcheck.MarketWarning")

DAYCARE = ROOT / "examples" / "daycare"
PREFERENCES = "student,choice 1,choice 2\nAnn,Oak,Elm\nBo,Oak\nZoë,Elm,Oak\n"
PRIORITIES = "student\nZoë\nBo\nAnn\n"
CAPACITIES = "school,capacity\nOak,1\nElm,2\n"
EXPECTED = Lists(
    {"Ann": ["Oak", "Elm"], "Bo": ["Oak"], "Zoë": ["Elm", "Oak"]},
    {s: ["Zoë", "Bo", "Ann"] for s in ("Oak", "Elm")},
    {"Oak": 1, "Elm": 2},
)


@pytest.fixture
def read(tmp_path):
    def call(preferences=PREFERENCES, priorities=PRIORITIES, capacities=CAPACITIES, **options):
        given = {"preferences": preferences, "priorities": priorities, "capacities": capacities}
        for role, content in (given | options).items():
            if isinstance(content, bytes) or (isinstance(content, str) and "\n" in content):
                path = tmp_path / f"{role}.csv"
                path.write_bytes(content if isinstance(content, bytes) else content.encode())
                content = path
            given[role] = content
        return mc.import_tables(**given)

    return call


def prefers(market):
    return {name: entry["prefers"] for name, entry in market.to_dict()["students"].items()}


def priority(market, school="Oak"):
    return market.names(market.priorities[market.school(school)])


@pytest.mark.slow
@pytest.mark.parametrize("names", NAMES)
def test_every_pair_of_layouts_gives_the_same_market(tmp_path, names):
    rng, asked = random.Random(names), 0
    for layout in LAYOUTS:
        for priority_layout in PRIORITY_LAYOUTS:
            lists = draw_lists(rng, names)
            try:
                market = mc.import_tables(*write_tables(tmp_path, lists, layout, priority_layout))
            except mc.InputError as error:
                asked += 1
                assert "--priority-layout" in str(error)  # noqa: PT017
            else:
                assert market == lists.market(), (layout, priority_layout)
    assert asked <= (2 if names == "numbers" else 0)


def test_wpi_needs_no_flags(cli, wpi_folder, tmp_path):
    done = cli(
        *("import", "tables", "--preferences", wpi_folder / "student_preference.csv"),
        *("--priorities", wpi_folder / "project_preference.csv"),
        *("--capacities", wpi_folder / "project_capacity.csv", "-o", tmp_path / "wpi.json"),
    )
    assert "student-by-school matrix of scores" in done.out
    assert "ties in 46 priority lists by index" in done.err
    market = mc.load(tmp_path / "wpi.json")
    lines = (wpi_folder / "expected_matching.csv").read_text().split()[1:]
    expected = {i: s or None for i, s in (line.split(",") for line in lines)}
    assert mc.run(market, kernel=False).matching == expected
    assert mc.load_matching(market, wpi_folder / "expected_matching.csv") == expected


@pytest.mark.parametrize(
    "saved",
    [
        *(PREFERENCES.encode(page) for page in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
        PREFERENCES.replace("\n", "\r\n"),
        PREFERENCES.replace("\n", "\r").encode(),
        PREFERENCES.replace(",", ";"),
        PREFERENCES.replace(",", "\t"),
        PREFERENCES.replace(",", " \u00a0, "),
        PREFERENCES.replace("Oak", "OAK"),
        PREFERENCES.replace("ë", "e\u0308"),
        PREFERENCES.replace("\n", "\n,,\n"),
        PREFERENCES.replace("Bo,Oak", "Bo,N/A,Oak"),
        "sep=;\n" + PREFERENCES.replace(",", ";"),
        "Applications, spring\nExported,2024-05-01\n" + PREFERENCES + "\nTotal,3,2\n",
        "Applications 2024\n\n" + PREFERENCES.split("\n", 1)[1],
        "".join(f",,{line}\n" for line in PREFERENCES.splitlines()),
        ",student,choice 1,choice 2\n0,Ann,Oak,Elm\n1,Bo,Oak,\n2,Zoë,Elm,Oak\n",
        "second choice,first choice,student\nElm,Oak,Ann\n,Oak,Bo\nOak,Elm,Zoë\n",
        "name,age,choice 1,choice 2,remark\nAnn,3,Oak,Elm,late\nBo,4,Oak\nZoë,3,Elm,Oak\n",
        "Schüler;Erstwunsch;Zweitwunsch\nAnn;Oak;Elm\nBo;Oak\nZoë;Elm;Oak\n",
        "student;Oak;Elm;Total\nAnn;0,9;0,25;1,15\nBo;1;0;1\nZoë;0,1;1,234;1,334\n",
        "student,ranking\nAnn,Oak;Elm;\nBo,Oak;\nZoë,Elm;Oak;\n",
        "agent,option,score\nAnn,Oak,80%\nAnn,Elm,0.7\nBo,Oak,5%\nZoë,Elm,2\nZoë,Oak,90%\n",
        ",Oak,Elm,remark\nAnn,9,4,late\nBo,5,,\nZoë,1,7,\n",
        "rank,student,school\n2,Ann,Elm\n1,ann,Oak\n1,Bo,Oak\n1,Zoë,Elm\n2,Zoë,Oak\n",
    ],
)
def test_files_as_people_save_them(read, saved):
    assert read(saved) == EXPECTED.market()


@pytest.mark.parametrize(
    "saved",
    [
        "Oak,1\nElm,2\n",
        "Seats 2024\nSchule;Plätze\nOak;1,0\nElm;2\n\nSumme;3\n",
        "capacity,school\n1,Oak\n2,Elm\n",
        "school,town,seats\nOak,Ely,1\nElm,Ayr,2\n,,3\n",
    ],
)
def test_capacities_as_people_save_them(read, saved):
    assert read(capacities=saved) == EXPECTED.market()


@pytest.mark.parametrize(
    "saved",
    [
        "Zoë,Bo,Ann\n",
        "student,points,remark\nAnn,0,late\nBo,7\nZoë,9.5\n",
        "agent,option,rank\nOak,Zoë,1\nOak,Bo,2\nOak,Ann,3\nElm,Ann,9\nElm,Zoë,1\nElm,Bo,2\n",
        "Priority list\nZoë\nBo\nAnn\n",
        "rank,student\n3,Ann\n1,Zoë\n2,Bo\n",
        "student,points\nAnn,0\nBo,7\nZoë,9.5\n",
        "student,Oak,Elm\nAnn,0,0\nBo,5,10\nZoë,9,30\n",
    ],
)
def test_common_priorities_and_scores(read, saved):
    assert read(priorities=saved) == EXPECTED.market()


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("cp1251", ["Дмитрий Иванов", "Анна Петрова", "Сергей Смирнов"]),
        ("cp1250", ["Michał Wałęsa", "Paweł Żółty", "Małgorzata Dąbrowska"]),
        ("cp1253", ["Γιώργος Παπαδόπουλος", "Μαρία Νικολάου", "Ελένη Γεωργίου"]),
        ("cp949", ["김민준", "이서연", "박지훈"]),
        ("cp932", ["山田たろう", "佐藤はなこ", "鈴木いちろう"]),
    ],
)
def test_other_code_pages_are_guessed_aloud_or_named(read, page, names):
    data = "".join(["student,choice\n", *(f"{name},Oak\n" for name in names)]).encode(page)
    with pytest.warns(mc.MarketWarning, match=f"read as Windows-{page[2:]}"):
        assert list(read(data, "index").students) == names
    assert list(read(data, "index", encoding=page).students) == names


def test_ids_keep_their_zeros_and_lose_their_decimal_point(read):
    market = read("id,choice\n007,1\n2.0,01.0\n", "id\n2\n7\n", "school,seats\n1.0,1\n")
    assert mc.run(market).matching == {"007": None, "2": "1"}
    both = read("id,choice\n007,Oak\n7,Oak\n1.0,Oak\n1.1,Oak\n", "id\n7\n007\n1.1\n1.0\n")
    assert priority(both) == ["7", "007", "1.1", "1.0"]


def test_empty_and_one_sided_lists_and_no_seats(read):
    market = read("Ann\nBo,Oak,Elm\nSum,Oak\n", "Oak,Ann,Bo\nElm\n", "Oak,0\nElm,2\n")
    assert prefers(market) == {"Ann": [], "Bo": ["Oak"], "Sum": []}
    assert set(mc.run(market).matching.values()) == {None}


def test_long_form_keeps_a_student_with_no_rows_but_not_a_slip(read):
    long = "student,school,rank\nAnn,Oak,1\nBo,Oak,1\n"
    assert prefers(read(long))["Zoë"] == []
    with pytest.raises(mc.InputError, match="row 4: unknown student 'Anne'; did you mean 'Ann'"):
        read(long, PRIORITIES.replace("Ann", "Anne"))


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"preferences": "student,Oak,Elm\nAnn,1,2\nBo,1,\nZoë,2,1\n"}, "row 1: .*--values ranks"),
        ({"preferences": "Ann,Oak,1\nAnn,Elm,2\nBo,Oak,1\n"}, "column 3 could hold ranks or"),
        ({"preferences": "id,1,2\nAnn,1,2\nBo,2,1\n", "capacities": "1,1\n2,1\n"}, "--layout"),
        ({"preferences": "Ann,Oakk\nBo,Oak\nZoë,Elm\n"}, "row 1: .*did you mean 'Oak'"),
        ({"preferences": PREFERENCES + "Bo,Elm\n"}, "row 5: student 'Bo' is also in row 3"),
        ({"preferences": PREFERENCES.replace("Bo", '"Bo')}, "row 3: a quotation mark"),
        ({"preferences": PREFERENCES.encode() + "é é".encode() + b"\xe9"}, "line 5: not valid"),
        ({"priorities": "student,priority\nAnn,1\nBo,2\n"}, "--priority-values"),
        ({"priorities": "Oak,Ann,Bo,Zoë\nOak,Bo\n"}, "no priority for school Elm"),
        ({"priorities": "size"}, "give --needs"),
        ({"priorities": "lotery"}, "give a table, or size"),
        ({"capacities": "school;seats\nOak;1.200\nElm;1\n"}, "row 2: .*thousands"),
        ({"capacities": "school,seats\nOak,1.5\nElm,\n"}, "(?s)row 2: .*whole.*row 3: .*blank"),
        ({"capacities": "school,seats,beds\nOak,1,1\nElm,1,1\n"}, "'beds' matches no column"),
        ({"needs": "student,age\nAnn,3\nBo,4\nZoë,5\n"}, "'age' matches no column"),
        ({"needs": "student,size\nAnn,3\n"}, "no row for student Bo, Zoë"),
        ({"ties": "loterry"}, "did you mean 'lottery'"),
    ],
)
def test_doubts_and_faults_are_named(read, files, message):
    with pytest.raises(mc.InputError, match=message):
        read(**files)


def test_flags_settle_doubts(read):
    ranks = "student,Oak,Elm\nAnn,1,2\nBo,1,\nZoë,2,1\n"
    assert read(ranks, values="ranks") == EXPECTED.market()
    assert prefers(read(ranks, values="scores"))["Ann"] == ["Elm", "Oak"]
    numbered = {"capacities": "1,1\n2,1\n", "priorities": "index"}
    assert prefers(read("id,1,2\nAnn,2,1\n", layout="lists", **numbered)) == {"Ann": ["2", "1"]}
    seats = read(capacities="school;seats\nOak;1.200\nElm;1\n", decimal=",").constraints[0].capacity
    assert seats == 1200
    assert read(capacities="school,seats,zip\nOak,1,9\nElm,2,9\n", ignore=["ZIP"]) == read()


def test_the_faults_of_all_files_come_together(read):
    with pytest.raises(mc.InputError) as error:
        read(PREFERENCES.replace("Elm", "Elk"), PRIORITIES + "Bo\n", CAPACITIES + "Yew,-1\n")
    places = [line.split("/")[-1].split(": ")[:2] for line in str(error.value).splitlines()]
    assert sorted(places) == [
        ["capacities.csv", "row 4"],
        ["preferences.csv", "row 2"],
        ["priorities.csv", "row 5"],
    ]


def test_applicants_take_several_seats_and_may_go_by_size(read):
    market = read(priorities="size", needs="family,size\nAnn,2\nBo,3\nZoë,1\n")
    assert priority(market) == ["Zoë", "Ann", "Bo"]
    assert mc.run(market).matching == {"Ann": None, "Bo": None, "Zoë": "Elm"}


def test_resources_join_by_title_and_quotas_come_from_columns(read):
    market = read(
        capacities="school,adults,Kids,,age=0,max north\nOak,2,1,3,1,\nElm,1/3,0,,0,2\n",
        needs="student,kids,adults,age,region\nZoë,0,1,0,North\nAnn,1,2,0.0,south\nBo,0,1,1,north\n",
    )
    document = market.to_dict()
    assert document["students"]["Ann"]["needs"] == [2, 1]
    assert document["schools"]["Oak"]["quotas"] == [{"students": ["Ann", "Zoë"], "max": 1}]
    assert document["schools"]["Elm"]["quotas"][1] == {"students": ["Bo", "Zoë"], "max": 2}
    assert document["schools"]["Elm"]["resources"] == ["1/3", 0]


def test_a_misspelt_group_is_pointed_out(read):
    with pytest.warns(mc.MarketWarning, match="row 3: 'nort' is outside the quota"):
        read(
            capacities="school,seats,area=north\nOak,1,1\nElm,2,1\n",
            needs="student,area\nAnn,north\nBo,nort\nZoë,south\n",
        )


@pytest.mark.parametrize(
    "weights",
    ["student,Oak,Elm\nAnn,0.5,2\n", "Weights\nstudent,school,weight\nAnn,Oak,0.5\nAnn,Elm,2\n"],
)
def test_weights(read, weights):
    assert read(weights=weights).to_dict()["students"]["Ann"]["weights"] == {"Oak": 0.5, "Elm": 2}


def test_ties_are_counted_and_lotteries_are_seeded(read):
    people = "student,choice\n" + "".join(f"p{i},Elm = Oak\n" for i in range(30))
    with pytest.warns(mc.MarketWarning, match="30 ties in 30 preference lists by index"):
        assert prefers(read(people, "index"))["p0"] == ["Oak", "Elm"]
    assert len(set(read(people, "index", ties="lottery").preferences)) == 1
    assert len(set(read(people, "index", ties="multiple-lottery").preferences)) == 2
    single, several = read(people, "lottery", seed=1), read(people, "multiple-lottery", seed=1)
    assert priority(single) == priority(single, "Elm") != list(single.students)
    assert priority(several) != priority(several, "Elm")
    assert read(people, "lottery", seed=1) == single != read(people, "lottery", seed=2)


def test_a_lottery_only_reorders_the_tied(read):
    points = "student,score\nAnn,1\nBo,1\nZoë,2\n"
    orders = {tuple(priority(read(priorities=points, ties="lottery", seed=k))) for k in range(12)}
    assert orders == {("Zoë", "Ann", "Bo"), ("Zoë", "Bo", "Ann")}


def test_one_workbook_holds_every_table(read, tmp_path):
    book = write_workbook(
        tmp_path / "book.xlsx",
        Wishes=[["Spring round"], [], *table(EXPECTED.preferences, ["Oak", "Elm"], "scores")],
        Seats=[["school", "seats"], ["Oak", 1.0], ["Elm", "2"], [], ["sum", "=SUM(B2:B3)"]],
        Unsaved=[["student", "Oak", "Elm"], ["Ann", "=1+1", 1], ["Bo", 5, 1], ["Zoë", 5, 1]],
    )
    assert read(f"{book}#wishes", capacities=f"{book}#Seats") == EXPECTED.market()
    with pytest.raises(mc.InputError, match="has the sheets Wishes, Seats"):
        read(book)
    with pytest.raises(mc.InputError, match=r"row 2: .*=1\+1 has no saved value"):
        read(f"{book}#Unsaved")


@pytest.mark.parametrize(
    ("content", "message"),
    [(b" " * (12 << 20), "unpacks to 12 MB"), (b"<!DOCTYPE x []><x/>", "XML entities")],
    ids=["compressed", "entities"],
)
def test_a_workbook_that_would_exhaust_memory_is_refused(read, tmp_path, content, message):
    book = write_workbook(tmp_path / "book.xlsx", a=[["student", "choice"], ["Ann", "Oak"]])
    with zipfile.ZipFile(book, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/more.xml", content)
    with pytest.raises(mc.InputError, match=message):
        read(book)


def test_the_command_says_what_it_found_and_spares_its_inputs(cli, tmp_path):
    roles = ("preferences", "priorities", "capacities", "needs")
    flags = [part for role in roles for part in (f"--{role}", DAYCARE / f"{role}.csv")]
    done = cli("import", "tables", *flags, "-o", tmp_path / "market.yaml", "--json")
    assert done.json["resources"] == ["staff"]
    assert "ranked lists" in done.json["detected"][0]
    copy = write(tmp_path / "needs.txt", [["child", "staff"]])
    done = cli("import", "tables", *flags[:-1], copy, "-o", copy)
    assert (done.code, copy.read_text().strip()) == (2, "child,staff")
    assert "also an input" in done.err


def test_a_skipped_rank_does_not_turn_ranks_into_scores(tmp_path):
    (tmp_path / "p.csv").write_text("student,Oak,Elm,Ash\nAna,1,2,3\nBo,2,1,3\nCy,3,1,\n")
    (tmp_path / "c.csv").write_text("school,seats\nOak,1\nElm,1\nAsh,1\n")
    with pytest.raises(mc.InputError, match="could be ranks or scores"):
        mc.import_tables(tmp_path / "p.csv", "index", tmp_path / "c.csv")


def test_tables_join_on_whichever_of_id_and_name_they_share(read):
    assert read(capacities="id,school,seats\n1,Oak,1\n2,Elm,2\n") == EXPECTED.market()
    assert read("id,name,choice 1,choice 2\n1,Ann,Oak,Elm\n2,Bo,Oak\n3,Zoë,Elm,Oak\n") == read()
