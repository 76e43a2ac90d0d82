"""Comparisons of pairs as one table shows them: corrected together, as columns, and explained."""

from collections.abc import Sequence
from typing import Any

from analysis._render.table import Cell, figure
from analysis._statistics.head_to_head import HeadToHead
from analysis._statistics.sign_flips import LEVEL, fewest, holm
from analysis._words import counted

Row = dict[str, Any]
_SIGNS = {"lower": ">", "upper": "<", "neither": "~", None: ""}
TIME_GROUPS = [("both ran", 2), ("speed-up (>1 is faster)", 3), ("both solved", 2)]
TIME_HEADINGS = ["n", "won/lost", "mean", "95%", "p", "n", "speed-up"]
COUNT_HEADINGS = ["n", "mean", "95%", "p"]


def tested(pairs: Sequence[HeadToHead], *, time: str | None, count: str | None) -> list[Row]:
    """A row for each pair. `time` and `count` name the columns of the ratios that the table shows."""
    rows = [_facts(pair, time, count) for pair in pairs]
    tests = [
        (row, pair, name, cost, estimate)
        for row, pair in zip(rows, pairs, strict=True)
        for name, cost, estimate in ((time, "time", pair.speedup), (count, "value", pair.count_ratio))
        if name
    ]
    for (row, pair, name, cost, estimate), p in zip(tests, holm([estimate.p for *_, estimate in tests]), strict=True):
        # A ratio of medians does not see all that a side failed to do.
        is_sure = p is not None and p < LEVEL and not pair.favours_who_achieves_less(estimate.mean or 1, cost)
        row.update({name: estimate.mean, f"{name}_low": estimate.low, f"{name}_high": estimate.high, f"{name}_p": p})
        row.update({f"{name}_p_uncorrected": estimate.p, f"{name}_significant": is_sure})
        row[f"{name}_differing"] = estimate.differing
        row[f"{name}_zeros"], row[f"{name}_ties_at_zero"], _ = pair.zeros[cost]
    return rows


def _facts(pair: HeadToHead, time: str | None, count: str | None) -> Row:
    row: Row = {"compared": pair.instances, "solved_by_both": pair.solved_by_both, "unpaired_runs": pair.unpaired}
    row |= {"solved_margin": int(pair.margins[0]), "better_bounds": pair.bounds[0], "worse_bounds": pair.bounds[1]}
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


def _whole(number: int) -> Cell:
    return Cell(f"{number:,}", value=number)


def _ratio(value: float | None, sign: str = "") -> Cell:
    return Cell("-") if value is None else Cell(sign + figure(value), value=value)


def _estimate(row: Row, name: str, sign: str) -> list[Cell]:
    low, high, p = (row[f"{name}_{part}"] for part in ("low", "high", "p"))
    if p is None:
        return [_ratio(row[name], sign), Cell("-"), Cell("-")]
    interval = Cell(f"{_end(low)} to {_end(high)}", value=low)
    return [_ratio(row[name], sign), interval, Cell(p_text(p), row[f"{name}_significant"], p)]


def _end(value: float) -> str:
    """With the digits that it takes to show on which side of 1 an interval ends."""
    texts = [figure(value), *(f"{value:.{places}f}" for places in range(3, 9))]
    return next((text for text in texts if float(text.replace(",", "")) != 1), texts[0])


def explained(rows: Sequence[Row], meaning: str, *, time: str | None, count: str | None) -> list[str]:
    """Notes on the rows that `tested` gave. `meaning` says what is divided by what."""
    notes = [f"A ratio is the geometric mean of {meaning}, on n instances that both {'ran' if time else 'solved'}."]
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
    if unpaired := sum(row["unpaired_runs"] for row in rows):
        notes.append(f"Left out of ratios, as the other side lacks the seed: {counted(unpaired, 'run')}.")
    tests = [(row, name) for row in rows for name in (time, count) if name and row[f"{name}_p"] is not None]
    if not tests:
        return [*notes, f"The instances are too few to tell a difference from chance: a test needs {fewest()}."]
    corrected = f", with Holm's correction for this table's {len(tests)} tests" * (len(tests) > 1)
    notes.append(f"The interval and p are of a sign-flip test over instances; p is marked below {LEVEL}{corrected}.")
    if all(row[f"{name}_differing"] < fewest(len(tests)) for row, name in tests):
        notes.append(
            f"The instances are too few for any ratio to be significant: a pair must differ on {fewest(len(tests))}."
        )
    if any(row[f"{name}_p"] < LEVEL and not row[f"{name}_significant"] for row, name in tests):
        notes.append(
            "A small p is not marked where the ratio favours the side that solves less, "
            "has worse bounds, or loses more with zeros as written."
        )
    return notes
