"""The readers' short cuts give what the long way does, also for what they must leave to it."""

import random

import pytest

import solver
from solver._flatten import binary_network
from solver._formats import xcsp3, xcsp3_tuples
from solver._formats.repeats import Repeats
from tests.solver.test_generators import fingerprint

NAMES = ["x[0]", "x[1]", "x[2]", "y", "z"]
ODD_WORDS = ["1", "-2", "x[0..1]", "x[1..2]", "x[0..2]", "x[2..3]", "add(y,1)", "7"]
TABLES = ["(0,1)(2,2)", " (-1,0) (1,2)\n", "(*,1)(2,*)", "(0, 1)", "", "(0,1)(2)", "(1,99999999999999999999)"]
EXPRESSIONS = ["lt(%0,%1)", "ne(add(%0,%1),y)", "ne(%1,%1)", "le(add(%...),2)", "lt(sub(%2,%0),%1)"]


def words(chance, count, odd=ODD_WORDS):
    return " ".join(chance.choice(odd if chance.random() < 0.15 else NAMES) for _ in range(count))


def table(chance, scope):
    tag, [tuples] = chance.choice(["supports", "conflicts"]), chance.choices(TABLES, [9, 9, 9, 2, 2, 1, 1])
    return f"<extension><list>{scope}</list><{tag}>{tuples}</{tag}></extension>"


def version_3(chance):
    template = chance.choice([*EXPRESSIONS, "%0 %1", "%1 %0", "%0 y", "%..."])
    count = 3 if "%2" in template else 2
    group = f"<intension>{template}</intension>" if "(" in template else table(chance, template)
    group += "".join(f"<args>{words(chance, count, ODD_WORDS[:4] + ODD_WORDS[-2:])}</args>" for _ in range(6))
    alone = table(chance, chance.choice([words(chance, 2), chance.choice(ODD_WORDS[2:6])]))
    digit = '<var id="7"> 0 1 </var>' * (chance.random() < 0.2)
    return (
        f'<instance><variables><array id="x" size="[3]"> 0..2 </array><var id="y"> -1..3 </var><var id="z"> 1 2 </var>'
        f"{digit}</variables><constraints>{chance.choice([f'<group>{group}</group>', alone])}</constraints></instance>"
    )


def version_2(chance):
    constraints = [
        f'<constraint scope="{words(chance, 2, NAMES)}" reference="R"/>',
        *(
            f'<constraint scope="y z" reference="P"><parameters>{words(chance, 3, ["1", "add(y,1)"])}</parameters>'
            "</constraint>"
            for _ in range(5)
        ),
        f'<constraint scope="{words(chance, 2, NAMES)}" reference="R"/>',
    ]
    variables = "".join(f'<variable name="{name}" domain="D"/>' for name in NAMES)
    return (
        f'<instance><domains><domain name="D">0..3</domain></domains><variables>{variables}</variables>'
        '<relations><relation name="R" semantics="conflicts">0 1|1 2|3 3</relation></relations>'
        '<predicates><predicate name="P"><parameters>int A int B int C</parameters>'
        "<expression><functional>ne(sub(C,A),B)</functional></expression></predicate></predicates>"
        f"<constraints>{''.join(constraints)}</constraints></instance>"
    )


def loaded(file):
    try:
        network = solver.load(file)
    except solver.InputError as error:
        return str(error)
    given = network._model
    constraints = [(x, y, repr(given.rules[rule])) for x, y, rule in given.binaries.tolist()]
    return fingerprint(network), constraints, repr(given.constraints), given.unused


@pytest.mark.parametrize("text", [version_2, version_3])
def test_with_and_without(tmp_path, monkeypatch, text):
    chance, file, read = random.Random(1), tmp_path / "i.xml", 0
    for _ in range(300):
        file.write_text(text(chance))
        with monkeypatch.context() as patch:
            patch.setattr(Repeats, "learn", lambda _: None)
            patch.setattr(xcsp3, "post_plain_table", lambda *_: False)
            patch.setattr(xcsp3_tuples, "_SHORT_TEXT", 0)
            patch.setattr(binary_network, "_SMALL_TABLE", 0)
            expected = loaded(file)
        assert loaded(file) == expected, file.read_text()
        read += not isinstance(expected, str)
    assert read > 150
