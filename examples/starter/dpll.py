"""A tiny SAT solver, standing in for yours. It answers with the competitions' s and v lines."""

import argparse
from collections import Counter
from pathlib import Path

SIGN = 1  # of the value that is tried first
counts: Counter[str] = Counter()


def solve(clauses: list[list[int]], order: str) -> list[int] | None:
    if not clauses:
        return []
    shortest = min(clauses, key=len)
    if len(shortest) <= 1:
        counts["conflicts"] += not shortest
        choices = shortest
    else:
        uses = Counter(abs(literal) for clause in clauses for literal in clause)
        x = min(uses) if order == "first" else uses.most_common(1)[0][0]
        choices = [SIGN * x, -SIGN * x]
        counts["decisions"] += 1
    for choice in choices:
        rest = solve([[one for one in clause if one != -choice] for clause in clauses if choice not in clause], order)
        if rest is not None:
            return [choice, *rest]
    return None


parser = argparse.ArgumentParser()
parser.add_argument("file", type=Path)
parser.add_argument("--order", choices=["first", "frequent"], default="frequent")
options = parser.parse_args()
lines = [line.split() for line in options.file.read_text().splitlines() if line.strip() and line[0] not in "cp"]
model = solve([[int(word) for word in words[:-1]] for words in lines], options.order)
print("c conflicts:", counts["conflicts"])
print("d DECISIONS", counts["decisions"])
print("s UNSATISFIABLE" if model is None else f"s SATISFIABLE\nv {' '.join(map(str, [*model, 0]))}")
