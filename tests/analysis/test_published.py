import bz2
import csv
import gzip
import io
import lzma
import random

import polars as pl
import pytest

import analysis
from analysis._files import text
from analysis._files.delimited import read_delimited
from analysis._results.runs import usable

PACKERS = [gzip.compress, bz2.compress, lzma.compress]
ARFF = """% a scenario
@RELATION runs
@ATTRIBUTE instance_id STRING
@attribute 'repetition' NUMERIC
@ATTRIBUTE algorithm STRING
@ATTRIBUTE runtime NUMERIC
@ATTRIBUTE runstatus {ok, timeout, memout, not_applicable, crash, other}
@DATA
"""


@pytest.fixture
def read(tmp_path):
    def read(content, timeout=None, **columns):
        (tmp_path / "t").write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_delimited(tmp_path / "t", timeout, columns)

    return read


def solved(rows):
    return dict(usable(rows, "cpu_s").group_by("config").agg(pl.col("solved").sum()).rows())


def test_an_aslib_scenario(shared):
    rows = analysis.load_results(shared / "published/CSP-2010/algorithm_runs.arff")
    assert (rows["instance"].n_unique(), set(rows["timeout"])) == (2024, {5000})
    assert solved(rows) == {"standard": 1736, "learning": 1520}


@pytest.mark.parametrize("timeout", [5000, None])
@pytest.mark.filterwarnings("ignore:.*gives no limit")
def test_the_sat_race(shared, timeout):
    rows = analysis.load_results(shared / "published/sat2019.csv.xz", timeout=timeout)
    counts = solved(rows)
    assert (counts["CaDiCaL"], len(counts), rows.height) == (244, 55, 22000)
    assert {"CaDiCaL(sat)", "CaDiCaL(unsat)"} < counts.keys()
    assert rows.filter(status="ERROR")["error"].str.contains("SAT-INCORRECT").sum() == 245


def test_a_negative_time_is_no_time_unless_the_run_answered(read):
    table = "instance,heuristic,cpu_s,status,timeout\nm1,one,2.5,SAT,20\nm1,two,-1,ERROR,20\n"
    table += "m2,one,6.0,UNSAT,20\nm2,two,4.0,UNSAT,20\n"
    assert solved(read(table)) == {"one": 2, "two": 1}
    assert read(table.replace("ERROR", "TO"))["cpu_s"][1] is None
    with pytest.raises(analysis.ResultsError, match=":3: cpu_s '-1' is negative"):
        read(table.replace("ERROR", "SAT"))


def test_aslib_words_in_our_columns(read):
    table = "instance,seed,heuristic,cpu_s,status\nk1,1,fast,1.5,ok\nk1,1,slow,60,timeout\nk2,1,fast,0.2,crash\n"
    table += "k2,1,slow,7.5,ok\nk3,1,fast,4.0,ok\nk3,1,slow,12.0,memout\n"
    assert solved(read(table, 60)) == {"fast": 2, "slow": 1}


@pytest.mark.parametrize("name", ["é\u00a0a", "é\u202fa", "e\u0301 a", "\ufeffé a\u200b ", "e\u00ad\u0301 a\ufe0f"])
def test_names_that_look_the_same_are_one(read, name):
    rows = read(f"instance,class,heuristic,cpu_s\né a,é a,é a,1\n{name},{name},{name},2\n")
    assert rows["instance", "class", "heuristic"].unique().rows() == [("é a",) * 3]


def test_three_instances_in_spite_of_a_no_break_space(read):
    runs = ["alpha one,AC", "alpha\u00a0one,H1", "beta,AC", "beta,H1", "gamma,AC", "gamma,H1"]
    assert read("instance,heuristic,cpu_s\n" + ",1\n".join(runs) + ",1")["instance"].n_unique() == 3


def test_arff_syntax_and_words(read, tmp_path):
    (tmp_path / "description.txt").write_text("algorithm_cutoff_time: 60.0 # s\n")
    body = "'a, 5% \\'b\\'' , 2, \"x y\", 1.234, ok % fast\n%\n\n'?'\t1\tx\t?\tmemout\n"
    rows = read(ARFF + body + "c,1,x,1,not_applicable\nc,1,y,?,other\nd,?,x,1,crash\n", 900)
    assert rows["instance", "seed", "heuristic", "cpu_s", "status", "error"].rows() == [
        ("a, 5% 'b'", 2, "x y", 1.234, "SOLVED", None),
        ("?", 1, "x", None, "MEMOUT", None),
        ("c", 1, "x", 1, "ERROR", "x ended as not_applicable"),
        ("c", 1, "y", None, "ERROR", "y ended as other"),
        ("d", None, "x", 1, "CRASHED", None),
    ]
    assert set(rows["timeout"]) == {60}


def test_a_penalty_is_no_time(read):
    right = [("SOLVED", 2, 60), ("TIMEOUT", None, 60)]
    for rows in (
        read(ARFF.replace("runtime", "PAR10") + "a,1,x,2,ok\nb,1,x,600,timeout\n"),
        read("problem,solver,PAR-2\na,x,2\nb,x,120\n", 60),
        read("problem,solver,par10,runtime\na,x,2,2\nb,x,600,\n", 60),
    ):
        assert rows["status", "cpu_s", "timeout"].rows() == right


@pytest.mark.parametrize(
    ("cells", "status"),
    [
        ("complete,UNKNOWN,--", "TIMEOUT"),
        ("complete,--,--", "TIMEOUT"),
        ("complete,SAT-INCORRECT,--", "ERROR"),
        ("complete,SAT (wrong),--", "ERROR"),
        ("complete,UNSAT,FailedToCheck", "UNSAT"),
        ("complete,UNSAT,s NOT VERIFIED", "ERROR"),
        ("timeout (cpu),UNSAT,UNSAT-VERIFIED", "TIMEOUT"),
        ("memout,UNKNOWN,--", "MEMOUT"),
    ],
)
def test_status_result_and_verifier_together(read, cells, status):
    assert read(f"benchmark,solver,time,status,result,verifier result\na,x,1,{cells}\n")["status"][0] == status


def test_our_names_win(read):
    rows = read("instance,heuristic,cpu_s,solver,time,result,configuration,repetition\na,x,1,y,2,TO,z,first\n")
    assert rows.equals(read("instance,heuristic,cpu_s\na,x,1\n"))
    assert read("problem,solver,time,cpu_s\na,x,2,1\n")["cpu_s"][0] == 1


def test_columns_by_name(read):
    assert read("instance,heuristic,cpu_s,My Time\na,x,1,2\n", cpu_s="my time")["cpu_s"][0] == 2
    assert read("problem,solver,time,runtime,result\na,x,1,2,7\n", cpu_s="runtime", result="")["cpu_s"][0] == 2
    with pytest.warns(analysis.ResultsWarning, match="lacks the column 'my time'.*'runtime' is read as cpu_s"):
        assert read("problem,solver,runtime\na,x,1\n", cpu_s="my time")["cpu_s"][0] == 1
    with pytest.warns(analysis.ResultsWarning, match="no CPU time"):
        read("problem,solver,wall time\na,x,1\n")
    with pytest.raises(analysis.ResultsError, match=r"'speed' is not one of our columns.*cpu_s"):
        read("problem,solver,time\na,x,1\n", speed="time")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("problem,solver,time,runtime\na,x,1,2\n", ":1: 'time' and 'runtime' could each be cpu_s.*--column"),
        ("problem,solver,time (ms)\na,x,1\n", ":1: no header with the column cpu_s.*--column"),
        ("problem,solver,time,result\na,x,1,7\n", ":2: result '7' should be.*--column"),
        ("problem,solver,time,status,result\na,x,1,SAT,UNSAT\n", ":2: .*contradicts"),
        ("problem,solver,par10\na,x,600\n", ": PAR10.*--timeout"),
        (ARFF, ": there are no rows"),
        (ARFF + "'a,1,x,1,ok\n", ":9: a quote"),
        (ARFF + "a,1,x,1\n", ":9: 4 cells"),
        (ARFF + "{0 a}\n", ":9: sparse"),
        (b"PK\x03\x04", ": a zip file"),
    ],
)
def test_refusals(read, content, cause):
    with pytest.raises(analysis.ResultsError, match=f"/t{cause}"):
        read(content)


@pytest.mark.parametrize("pack", PACKERS)
def test_damaged_and_huge_files(read, monkeypatch, pack):
    whole = pack(ARFF.encode())
    for damaged in (whole[:-9], whole[:30] + bytes(20) + whole[50:]):
        with pytest.raises(analysis.ResultsError, match="damaged or cut short"):
            read(damaged)
    monkeypatch.setattr(text, "MOST_MB", 1)
    with pytest.raises(analysis.ResultsError, match="more than 1 MB"):
        read(pack(b"\n" * 2**21))


TITLES = [
    ["instance", "Benchmark", "problem", "instance_id"],
    ["heuristic", "Solver", "algorithm"],
    ["seed", "repetition"],
    ["cpu_s", "time", "Runtime (s)", "CPU time", "my time"],
    ["status", "runstatus", "Result"],
]
WORDS = {
    "SAT": ["sat", "s SATISFIABLE", "SAT-VERIFIED"],
    "UNSAT": ["UNSAT", "s UNSATISFIABLE"],
    "SOLVED": ["ok", "Solved"],
    "TIMEOUT": ["TO", "timeout (wallclock)", "s UNKNOWN"],
    "MEMOUT": ["MO", "memout", "out of memory"],
    "CRASHED": ["crash", "CRASHED"],
}


def as_arff(titles, records):
    lines = ["@relation r", *(f"@attribute '{title}' string" for title in titles), "@data"]
    return "\n".join(lines + [",".join(map(repr, record)) for record in records])


def as_csv(titles, records, delimiter):
    csv.writer(out := io.StringIO(), delimiter=delimiter).writerows([titles, *records])
    return out.getvalue()


@pytest.mark.parametrize("seed", range(40))
def test_a_table_gives_the_same_rows_in_every_spelling_and_container(read, seed):
    draw = random.Random(seed)
    rows = [
        (f"i {''.join(draw.choices('é,;%?{x' + chr(34) + chr(39), k=4))}", f"s{n % 3}", n, draw.randrange(99) / 4, end)
        for n, end in enumerate(draw.choices(list(WORDS), k=8))
    ]
    titles, order = [draw.choice(names) for names in TITLES], draw.sample(range(5), 5)
    columns = {"cpu_s": "my time"} if "my time" in titles else {}
    if (titles[0], titles[1], titles[3]) == ("instance", "heuristic", "cpu_s"):
        columns = {"seed": titles[2], "status": titles[4]}
    spelled = [(name.replace("é", "e\u0301"), *rest, draw.choice(WORDS[end])) for name, *rest, end in rows]
    titles, *records = ([record[place] for place in order] for record in (titles, *spelled))
    for content in (as_arff(titles, records), as_csv(titles, records, draw.choice(",;\t|"))):
        for pack in (bytes, *PACKERS):
            found = read(pack(content.encode(draw.choice(["utf-8", "utf-8-sig", "utf-16"]))), **columns)
            assert found["instance", "heuristic", "seed", "cpu_s", "status"].rows() == rows
