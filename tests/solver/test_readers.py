import bz2
import csv
import gzip
import lzma
import random
import warnings
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import solver
from solver.instances import as_xcsp3
from tests.solver.test_generators import SAMPLES, fingerprint
from tests.support.problems import random_problem

XCSP2 = """<?xml version="1.0" encoding="UTF-8"?>
<instance><presentation name="tür" maxConstraintArity="9"/>
<domains><domain name="D">0..2 5</domain></domains>
<variables><variable name="A" domain="D"/><variable name="B" domain="D"/><variable name="C" domain="D"/></variables>
<relations><relation name="R" arity="2" semantics="conflicts">0 1|1 2</relation>
<relation name="U" arity="1" semantics="supports">0|1|5</relation></relations>
<predicates><predicate name="P"><parameters>int B int A int K int L</parameters>
<expression><functional>and(lt(B,A),ne(K,L))</functional></expression></predicate></predicates>
<constraints><constraint name="c1" scope="A B" reference="R"/><!-- a comment -->
<constraint name="c2" scope="A" reference="U"/>
<constraint name="c3" scope="B A" reference="P"><parameters>A B A 7</parameters></constraint>
<constraint name="c4" scope="A B C" reference="global:allDifferent"/>
</constraints></instance>
"""
DIMACS = "c tür\np col 3 4\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n"
MODEL_RB = " 0 1: (0 0) (1 2)\n 2 1: (1 1)\n"


def xcsp3(constraints, variables='<array id="x" size="[2]"> -3..3 </array>'):
    return (
        f'<instance format="XCSP3" type="CSP">\n<variables>{variables}</variables>\n'
        f"<constraints>{constraints}</constraints></instance>"
    )


XCSP3 = xcsp3(
    "<block><group><intension> ne(%0,add(%1,%2)) </intension><args> x[0][0] x[0][1] 1 </args></group></block>\n"
    '<slide circular="true"><list> x[1][] </list><extension><list> %0 %1 </list><conflicts> (0,*)(1,2) </conflicts>'
    "</extension></slide>\n<allDifferent><matrix> x[][] </matrix></allDifferent>",
    '<array id="x" size="[2][2]"><domain for="x[0][]"> 0..2 </domain><domain for="others"> 0..3 </domain></array>',
)
SAMPLE_FILES = [XCSP2, XCSP3, DIMACS, MODEL_RB]


def load(tmp_path, content):
    (tmp_path / "I.DAT").write_bytes(content if isinstance(content, bytes) else content.encode())
    try:
        return solver.load(tmp_path / "I.DAT")
    except solver.InputError as error:
        if "needs a number of colours" not in str(error):
            raise
        return solver.load(tmp_path / "I.DAT", colors=3)


def count(network):
    return solver.solve(network, count=True).solutions


def test_the_public_files_and_edge_cases(shared):
    with (shared / "formats/answers.tsv").open() as file:
        for row in csv.DictReader(file, delimiter="\t"):
            path, answer = shared / "formats" / row["file"], row["answer"]
            if path.name == "same-variable-twice.xml":
                answer = "2"  # the listed 8 includes the four values of a variable that is in no constraint
            if answer == "refuse" and row["basis"].startswith(("arity", "channel", "sum", "regular")):
                continue  # test_shared_non_binary.py has their answers
            if answer == "refuse":
                with pytest.raises(solver.InputError, match=rf"{Path(row['file']).name}:\d+: ") as refusal:
                    solver.load(path)
                assert isinstance(refusal.value, solver.UnsupportedError) != ("malformed" in row["basis"]), row
                continue
            for heuristic in ("AC", "maxRPC"):
                # Without restarts, the paper's search gets lost in this job shop.
                config = solver.Config(heuristic=heuristic, restarts="e0ddr1" in path.name)
                outcome = solver.solve(solver.load(path), config, count=answer.isdigit(), timeout=60)
                assert str(outcome.solutions if answer.isdigit() else outcome.status) == answer, row


@pytest.mark.parametrize(("content", "solutions"), [(XCSP2, 6), (DIMACS, 12), (MODEL_RB, 18)])
def test_samples(tmp_path, content, solutions):
    assert count(load(tmp_path, content)) == solutions


@pytest.mark.parametrize("content", SAMPLE_FILES, ids=["xcsp2", "xcsp3", "dimacs", "rb"])
def test_how_a_file_is_saved_changes_nothing(tmp_path, content):
    data = content.encode()
    variants = [
        *(compress(data) for compress in (gzip.compress, bz2.compress, lzma.compress)),
        lzma.compress(data, lzma.FORMAT_ALONE),
        gzip.compress(content.encode("utf-16")),
        *(content.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "latin-1")),
        *(content.replace(*change) for change in (("\n", "\r\n"), ("\n", " \r"), (" ", "\t"), ("\n", "\n\n"))),
        "\n\n" + content.rstrip(),
    ]
    assert {fingerprint(load(tmp_path, variant)) for variant in variants} == {fingerprint(load(tmp_path, content))}


ONE, TWO, THREE = (f'<array id="x" size="[{n}]"> 0..2 </array>' for n in (1, 2, 3))
SYMBOLS = '<var id="a" type="symbolic"> red blue </var><var id="b" as="a"/>'


@pytest.mark.parametrize(
    ("variables", "constraints", "solutions"),
    [
        (THREE, "<allDifferent><list> x[] </list><except> 0 </except></allDifferent>", 13),
        (TWO, "<allDifferent> x[0] add(x[1],1) </allDifferent>", 7),
        (TWO, "<allDifferent> x[0] x[0] </allDifferent>", 0),
        (TWO + TWO.replace('"x"', '"y"'), "<allDifferent><matrix> (x[0],x[1])(y[0],y[1]) </matrix></allDifferent>", 18),
        (THREE, "<allEqual> x[0..2] </allEqual>", 3),
        (THREE, "<ordered><list> x[] </list><operator> ge </operator></ordered>", 10),
        (THREE, "<ordered><list> x[] </list><lengths> 1x2 </lengths><operator> le </operator></ordered>", 1),
        (THREE, "<instantiation><list> x[] </list><values> 1x2 * </values></instantiation>", 3),
        (THREE, '<slide><list offset="2"> x[] </list><intension> lt(%0,%1) </intension></slide>', 3),
        (THREE, "<slide><list> x[0..1] </list><list> x[1..2] </list><intension> lt(%0,%1) </intension></slide>", 1),
        (TWO, "<group><intension> eq(%0,add(%...)) </intension><args> 2 x[] </args></group>", 3),
        (TWO, "<extension><list> x[0] x[1] x[0] </list><supports> (0,1,0)(1,1,2)(*,2,2) </supports></extension>", 2),
        (
            THREE,
            '<extension><list> x[0..1] </list><supports id="t"> (0,1)(1,2) </supports></extension>'
            '<extension><list> x[1..2] </list><supports as="t"/></extension>',
            1,
        ),
        (SYMBOLS, "<extension><list> a b </list><supports> (red,*)(blue,green) </supports></extension>", 2),
        (SYMBOLS, "<intension> in(a,set(blue)) </intension>", 1),
        (
            ONE + '<array id="y" size="[3]"><domain for="y[1]"> 1 2 </domain></array>',
            "<allEqual> x[] y[] </allEqual>",
            2,
        ),
    ],
)
def test_xcsp3_constraints(tmp_path, variables, constraints, solutions):
    assert count(load(tmp_path, xcsp3(constraints, variables))) == solutions


def test_symbols_come_back_as_they_were_written(tmp_path):
    network = load(tmp_path, xcsp3("<allDifferent> a b </allDifferent>", SYMBOLS))
    assert (solver.solve(network).solution, network.decomposed) == ({"a": "red", "b": "blue"}, ("allDifferent",))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", " the file is empty"),
        ("hello", "1: not XCSP"),
        (b"PK\x03\x04", " this is a zip archive"),
        (gzip.compress(b"p edge 1 0")[:-5], " the compressed data is damaged"),
        ("p cnf 3 1\n1 2 0", "1: .*'cnf' is not a graph"),
        ("p edge 2 1\n\ne 1 3", "3: vertex 3 is outside 1..2"),
        ("p edge 2 1\ne 1 2 7", "2: edge weights"),
        ("0 1: (0 0)\n1 2: (0 0) (1", "2: expected 'x y:"),
        ("<html/>", "1: expected an XCSP <instance>"),
        (xcsp3('<intension id="c7"> lt(x[0],y) </intension>'), "3: constraint c7: unknown variable 'y'"),
        (xcsp3("<stretch><list> x[] </list></stretch>", THREE), "3: the constraint <stretch> is not supported"),
        (xcsp3("<intension> __import__(x[0]) </intension>"), "3: unknown operator '__import__'"),
        (xcsp3('<intension reifiedBy="x[1]"> eq(x[0],1) </intension>'), "3: .*not a plain hard constraint"),
        (xcsp3("<allEqual><list> x[] </list><list> x[] </list></allEqual>"), "3: .*several lists"),
        (xcsp3("<extension><list> x[] </list><supports> (0,1)(2) </supports></extension>"), "3: .*tuples of 2"),
        (xcsp3("<intension> eq(pow(10,pow(x[0],9)),1) </intension>"), ".* overflow"),
        (xcsp3("", f'<var id="v"> {2**63} </var>'), "2: past the limit of 62 bits"),
        (xcsp3("", '<array id="v" size="[9999][9999]"> 0 </array>'), "2: past the limit of 1,000,000 variables"),
        (
            xcsp3(
                "<allDifferent><list> v[] </list><except> v[0] </except></allDifferent>",
                '<array id="v" size="[9999]"> 0 </array>',
            ),
            "3: .* binary constraints",
        ),
        (xcsp3("<block>" * 300 + "</block>" * 300), "3: .* nesting"),
        (xcsp3(f"<intension>{'not(' * 300}x[0]{')' * 300}</intension>"), "3: .* nesting"),
        ('<!DOCTYPE i [<!ENTITY a "aaaa">]>\n<instance>&a;</instance>', "1: XML entities"),
        ('<!DOCTYPE i [<!ENTITY a SYSTEM "other.txt">]>\n<instance>&a;</instance>', "1: XML entities"),
        ('<!DOCTYPE i SYSTEM "other.dtd">\n<instance>&a;</instance>', "2: XML entities"),
        (XCSP2.replace("0 1|1 2", "0 1 1|2"), "5: constraint c1: relation R must list tuples of 2"),
        (XCSP2.replace("A B A 7", "A B"), "11: constraint c3: P takes 4 parameters"),
    ],
    ids=lambda value: repr(value)[-30:],
)
def test_refusals_name_the_file_line_and_cause(tmp_path, content, cause):
    with pytest.raises(solver.InputError, match=f"I.DAT:{cause}"):
        load(tmp_path, content)


def test_a_decompression_bomb(tmp_path):
    with pytest.raises(solver.UnsupportedError, match="bytes after decompression"):
        load(tmp_path, gzip.compress(bytes(2**24), 1) * 64)


def test_a_wrong_edge_count_and_a_self_loop_are_reported(tmp_path):
    with pytest.warns(UserWarning) as caught:
        assert load(tmp_path, "p edges 4 9\ne 1 2\ne 3 3\n").constraint_count == 1
    assert [str(warning.message).split(": ")[1] for warning in caught] == [
        "dropped the self-loop at vertex 3",
        "the header announces 9 edges, but 2 are listed",
    ]


def test_any_file_of_a_triple_names_the_instance(tmp_path):
    files = {"VAR1.TXT": "2\n0 0\n1 0\n", "DOM1.TXT": "1\n0 3 10 20 40\n", "CTR1.TXT": "2\n0 1 > 10\n1 0 = 20\n"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert [count(solver.load(tmp_path / name)) for name in files] == [2, 2, 2]
    (tmp_path / "CTR1.TXT").write_text("2\n0 1 > 10\n")
    with pytest.raises(solver.InputError, match=r"CTR1\.TXT: the first line announces 2 lines, but 1 follow"):
        solver.load(tmp_path / "VAR1.TXT")
    (tmp_path / "DOM1.TXT").unlink()
    with pytest.raises(solver.InputError, match=r"needs var1\.TXT, dom1\.TXT and ctr1\.TXT"):
        solver.load(tmp_path / "VAR1.TXT")


@given(
    st.integers(0, 2**32), st.integers(1, 6), st.sampled_from([1, 3, 9, 70]), st.sampled_from([None, 0, 0.3, 0.9, 1])
)
def test_written_and_read_again_is_the_same_network(tmp_path, seed, variables, values, looseness):
    network = random_problem(seed, variables, values, 0.6, looseness).network()
    assert fingerprint(load(tmp_path, as_xcsp3(network))) == fingerprint(network)


@pytest.mark.parametrize("name", SAMPLES)
def test_generated_instances_survive_writing(tmp_path, name):
    network = solver.generate(name, **SAMPLES[name])
    assert fingerprint(load(tmp_path, as_xcsp3(network))) == fingerprint(network)


@settings(max_examples=1500)
@given(st.sampled_from(SAMPLE_FILES), st.integers(0, 2**32))
def test_a_mutated_file_is_read_or_refused(tmp_path, content, seed):
    chance = random.Random(seed)
    for _ in range(chance.randint(1, 2)):
        at, other = chance.randrange(len(content) + 1), chance.randrange(len(content) + 1)
        inserted = chance.choice(["", content[other : other + chance.randint(1, 9)], *"()[],%*-.0x |\0²", "..", "99"])
        content = content[:at] + inserted + content[at + chance.choice([0, 1, 1, 3, 9, 9999]) :]
    with warnings.catch_warnings(action="ignore"):
        try:
            assert solver.solve(load(tmp_path, content), timeout=0.05).status in ("SAT", "UNSAT", "TIMEOUT")
        except solver.InputError as error:
            assert "I.DAT" in str(error)


def test_variables_in_no_constraint_multiply_a_count_only_in_a_graph(tmp_path):
    variables = '<array id="x" size="[2]"> 0..2 </array><var id="z"> 0..4 </var>'
    network = load(tmp_path, xcsp3("<intension> ne(x[0],x[1]) </intension>", variables))
    assert (count(network), solver.solve(network).nodes, network.domain("z")) == (6, 3, [0, 1, 2, 3, 4])
    assert count(load(tmp_path, xcsp3("<allDifferent> z </allDifferent>", variables))) == 5
    graph = load(tmp_path, "p edge 3 1\ne 1 2\n")
    assert count(graph) == count(load(tmp_path, as_xcsp3(graph))) == 18


def test_the_holes_of_an_array(shared):
    assert count(solver.load(shared / "competition/counts/Dominoes-Dominoes_grid1.xml.lzma")) == 128
