"""Comparisons of pairs as one table shows them: corrected together, as columns, and explained."""

from collections.abc import Callable, Sequence
from typing import Any

from analysis._render.table import Cell, figure
from analysis._statistics.head_to_head import HeadToHead
from analysis._statistics.sign_flips import LEVEL, Estimate, fewest, holm
from analysis._tables import scores
from analysis._words import counted

Row = dict[str, Any]
_SIGNS = {"lower": ">", "upper": "<", "neither": "~", None: ""}
TIME_GROUPS = [("both ran", 2), ("speed-up (>1 is faster)", 3), ("both solved", 2)]
TIME_HEADINGS = ["n", "won/lost", "mean", "95%", "p", "n", "speed-up"]
COUNT_HEADINGS = ["n", "mean", "95%", "p"]


def tested(pairs: Sequence[HeadToHead], *, time: str | None, count: str | None) -> list[Row]:
    """A row for each pair. `time` and `count` name the columns of the ratios that the table shows."""
    rows = [_facts(pair, time, count) for pair in pairs]
    tests = [(row, *test) for row, pair in zip(rows, pairs, strict=True) for test in _tests(pair, time, count)]
    corrected = holm([estimate.p for _, _, estimate, _ in tests])
    made = sum(p is not None for p in corrected)
    for (row, name, estimate, may_be_marked), p in zip(tests, corrected, strict=True):
        row.update({name: estimate.mean, f"{name}_low": estimate.low, f"{name}_high": estimate.high, f"{name}_p": p})
        row[f"{name}_p_uncorrected"] = estimate.p
        row[f"{name}_significant"] = p is not None and p < LEVEL and may_be_marked
        row[f"{name}_differing"], row["tests"] = estimate.differing, made
    return rows


def _tests(pair: HeadToHead, time: str | None, count: str | None) -> list[tuple[str, Estimate, bool]]:
    """Each with its name, and whether it may be marked. A ratio of medians misses some of what a side failed at."""
    ratios = [
        (name, estimate, not pair.favours_who_achieves_less(estimate.mean or 1, cost))
        for name, cost, estimate in ((time, "time", pair.speedup), (count, "value", pair.count_ratio))
        if name
    ]
    return [*ratios, *((f"{name}_gain", estimate, True) for name, estimate in pair.gains.items())]


def _facts(pair: HeadToHead, time: str | None, count: str | None) -> Row:
    row: Row = {"compared": pair.instances, "solved_by_both": pair.solved_by_both, "unpaired_runs": pair.unpaired}
    row |= {"solved_margin": int(pair.margins[0]), "better_bounds": pair.bounds[0], "worse_bounds": pair.bounds[1]}
    for name, cost in ((time, "time"), (count, "value")):
        if name:
            row[f"{name}_zeros"], row[f"{name}_ties_at_zero"], _ = pair.zeros[cost]
    if time:
        row |= {"wins": pair.wins, "losses": pair.losses}
        row |= {f"{time}_bound": pair.bound, f"{time}_both_solved": pair.speedup_both_solved}
    return row | ({f"{count}_instances": pair.counted, "uncounted": pair.uncounted} if count else {})


def p_text(p: float) -> str:
    """Rounding never carries it across the level."""
    return "<0.001" if p < 0.001 else f"{min(p, LEVEL - 0.001) if p < LEVEL else p:.3f}"


def time_cells(row: Row, name: str) -> list[Cell]:
    if row.get("compared") is None:
        return [Cell("-")] * len(TIME_HEADINGS)
    score = Cell(f"{row['wins']:,}/{row['losses']:,}", value=row["wins"] - row["losses"])
    both = [_whole(row["solved_by_both"]), _ratio(row[f"{name}_both_solved"])]
    return [_whole(row["compared"]), score, *_estimate(row, name, _SIGNS[row[f"{name}_bound"]]), *both]


def count_cells(row: Row, name: str) -> list[Cell]:
    if row.get("compared") is None:
        return [Cell("-")] * len(COUNT_HEADINGS)
    return [_whole(row[f"{name}_instances"]), *_estimate(row, name, "")]


def gain_cells(row: Row, score: str) -> list[Cell]:
    def signed(value: float) -> str:
        return "+" * (value > 0) + scores.written(score, value)

    name = f"{score}_gain"
    if row.get(name) is None:
        return [Cell("-")] * 3
    return [Cell(signed(row[name]), value=row[name]), *_interval_and_p(row, name, signed)]


def _whole(number: int) -> Cell:
    return Cell(f"{number:,}", value=number)


def _ratio(value: float | None, sign: str = "") -> Cell:
    return Cell("-") if value is None else Cell(sign + figure(value), value=value)


def _estimate(row: Row, name: str, sign: str) -> list[Cell]:
    return [_ratio(row[name], sign), *_interval_and_p(row, name, _end)]


def _interval_and_p(row: Row, name: str, written: Callable[[float], str]) -> list[Cell]:
    low, high, p = (row[f"{name}_{part}"] for part in ("low", "high", "p"))
    if p is None:
        return [Cell("-"), Cell("-")]
    return [Cell(f"{written(low)} to {written(high)}", value=low), Cell(p_text(p), row[f"{name}_significant"], p)]


def _end(value: float) -> str:
    """With the digits that it takes to show on which side of 1 an interval ends."""
    texts = [figure(value), *(f"{value:.{places}f}" for places in range(3, 9))]
    return next((text for text in texts if float(text.replace(",", "")) != 1), texts[0])


def explained(
    rows: Sequence[Row], meaning: str, *, time: str | None, count: str | None, gains: Sequence[str] = ()
) -> list[str]:
    """Notes on the rows that `tested` gave. `meaning` says what is divided by what."""
    notes = _on_ratios(rows, meaning, time, count) if time or count else []
    if gains:
        notes.append("A gain is the row's mean advantage on an instance, when those two are compared alone.")
    if unpaired := sum(row["unpaired_runs"] for row in rows):
        notes.append(f"Left out of comparisons, as the other side lacks the seed: {counted(unpaired, 'run')}.")
    return notes + _on_tests(rows, [*filter(None, (time, count)), *(f"{name}_gain" for name in gains)])


def _on_ratios(rows: Sequence[Row], meaning: str, time: str | None, count: str | None) -> list[str]:
    notes = [f"A ratio is the geometric mean of {meaning}, on the instances that both {'ran' if time else 'solved'}."]
    if time:
        notes[0] += (
            " In the speed-up an unsolved run counts at its limit, and an instance that neither solved is a tie."
            + " The last ratio is on those that both solved." * bool(count)
        )
        if any(row[f"{time}_bound"] for row in rows):
            notes.append(
                "The speed-up is a bound (> or <) where one side solved instances that the other did not, "
                "and could be higher or lower (~) where each did, or the limit leaves it open."
            )
    for name, cost in ((time, "time"), (count, "count")):
        if name and (zeros := sum(row[f"{name}_zeros"] for row in rows)):
            ties = counted(sum(row[f"{name}_ties_at_zero"] for row in rows), "tie")
            notes.append(
                f"A {cost} of 0 counts as the last decimal place in use, which makes {ties}. "
                f"The ratios rest on that for {counted(zeros, 'instance')}."
            )
    if uncounted := sum(row.get("uncounted") or 0 for row in rows):
        notes.append(
            f"Left out of ratios of counts, though both solved them: {counted(uncounted, 'instance')} where a median "
            "lacks a value of 0 or more, or an unsolved seed leaves it open."
        )
    return notes


def _on_tests(rows: Sequence[Row], names: list[str]) -> list[str]:
    tests = [(row, name) for row in rows for name in names if row.get(f"{name}_p") is not None]
    if not tests:
        return [f"The instances are too few to tell a difference from chance: a test needs {fewest()}."]
    families = sorted({row["tests"] for row, _ in tests})
    corrected = f", with Holm's correction for {' or '.join(map(str, families))} tests" * (families[-1] > 1)
    notes = [f"p is of a sign-flip test over instances, and is marked below {LEVEL}{corrected}."]
    if all(row[f"{name}_differing"] < fewest(row["tests"]) for row, name in tests):
        notes.append(
            f"The instances are too few for any ratio to be significant: a pair must differ on {fewest(families[0])}."
        )
    if any(row[f"{name}_p"] < LEVEL and not row[f"{name}_significant"] for row, name in tests):
        notes.append(
            "A small p is not marked where the ratio favours the side that solves less, "
            "has worse bounds, or loses more with zeros as written."
        )
    return notes
