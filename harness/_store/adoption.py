"""Gives stored rows the run ids that a plan has for the same runs.

Release 0.1.0 put more into an id than what ran: paths, patterns, checkers and the suite's direction. The release before
it kept no hash of a program, so its rows count as runs of the first version that is seen. And another solver's id says
whether its suite has restarts, which that solver does not read.
"""

import json
import re
from typing import Any

import polars as pl

from harness._peers.peer import Peer
from harness._store import editions
from harness._suite.identities import VERSION_LENGTH
from harness._suite.instance import KEY_DIGITS, Instance, digest
from harness._suite.plan import Plan

COLUMNS = [*editions.COLUMNS, "instance_hash", "external", "command", "program", "judged_by", "direction"]
KEY = pl.col("run_id").str.head(KEY_DIGITS).alias("key")
_UNKNOWN_RULES = "released"


def adopted(rows: pl.DataFrame, plan: Plan) -> pl.DataFrame:
    """`adopted` marks those that have changed. `key` is how a row's id begins."""
    before = rows.select("run_id", "judged_by", "edition")
    rows = editions.with_editions(_rekeyed(rows.with_columns(KEY), plan), plan)
    if plan.peers and rows["external"].any():
        rows = _reidentified(rows, plan)
    has_changed = pl.any_horizontal(pl.col(column.name).ne_missing(column) for column in before)
    return rows.drop("was_directed").with_columns(adopted=has_changed)


def _rekeyed(rows: pl.DataFrame, plan: Plan) -> pl.DataFrame:
    """Adds `was_directed`: the start of the direction that the suite gave when the row was made."""
    unknown = rows.filter(~pl.col("key").is_in(plan.labels["key"].implode())).select("key", "instance_hash", "instance")
    by_hash: dict[str, list[Instance]] = {}
    for instance in plan.instances if len(unknown) else ():
        by_hash.setdefault(instance.hash, []).append(instance)
    keys, directions = {}, {}
    for key, content, name in unknown.unique().iter_rows():
        for direction in ("minimise", "maximise") if content in by_hash else ():
            if key in (digest(content, direction)[:KEY_DIGITS], digest(content, name, direction)[:KEY_DIGITS]):
                keys[key] = next((one for one in by_hash[content] if one.name == name), by_hash[content][0]).key
                directions[key] = direction[:3]
    if not keys:
        return rows.with_columns(was_directed=pl.lit(""))
    key = pl.col("key").replace(keys)
    return rows.with_columns(
        key,
        run_id=key + pl.col("run_id").str.slice(KEY_DIGITS),
        direction=pl.when(pl.col("external") | ~pl.col("key").is_in(list(keys))).then("direction"),
        was_directed=pl.col("key").replace_strict(directions, default=""),
    )


def _reidentified(rows: pl.DataFrame, plan: Plan) -> pl.DataFrame:
    peers: dict[str, list[Peer]] = {}
    for peer in (peer for peer in plan.peers if peer.judged_by):
        peers.setdefault(peer.name, []).append(peer)
    rows = rows.with_columns(version=pl.col("identity").str.head(VERSION_LENGTH), is_old=pl.col("judged_by").is_null())
    found: dict[tuple[str, str, bool], tuple[str, bool | None, str | None]] = {}
    for row in (
        rows.filter("external").select("heuristic", "version", "is_old", "command", "program").unique().to_dicts()
    ):
        kind = row["heuristic"], row["version"], row["is_old"]
        if kind not in found and row["heuristic"] in peers and (now := _now(row, peers[row["heuristic"]])):
            found[kind] = now
    names = {"heuristic": pl.String, "version": pl.String, "is_old": pl.Boolean}
    table = pl.DataFrame(
        [(*kind, *now) for kind, now in found.items()],
        names | {"new_version": pl.String, "new_restarts": pl.Boolean, "rules": pl.String},
        orient="row",
    )
    identity = pl.col("new_version") + pl.col("identity").str.slice(VERSION_LENGTH)
    parts = pl.col("run_id").str.extract_groups(r"^(.*?)(?:_restarts)?(_seed=\d+_external_identity=)[0-9a-f]+$").struct
    label = pl.when("new_restarts").then(pl.lit("_restarts")).otherwise(pl.lit(""))
    return (
        rows.join(table, on=list(names), how="left", maintain_order="left")
        .with_columns(
            run_id=pl.coalesce(pl.concat_str(parts[0], label, parts[1], identity), "run_id"),
            identity=pl.coalesce(identity, "identity"),
            restarts=pl.coalesce("new_restarts", "restarts"),
            judged_by=pl.coalesce("judged_by", pl.col("rules") + pl.col("was_directed")),
        )
        .drop("version", "is_old", "new_version", "new_restarts", "rules")
    )


def _now(row: dict[str, Any], variants: list[Peer]) -> tuple[str, bool | None, str | None] | None:
    """The version and restart label that such a row has now, and the rules that its verdict is known to be by."""
    peer = variants[0]
    version = peer.identity[:VERSION_LENGTH]
    if not row["is_old"]:
        return (version, peer.restarts, None) if row["version"] == version else None
    if row["version"] in peer.released:
        return version, peer.restarts, peer.judged_by if peer.released[row["version"]] else _UNKNOWN_RULES
    has_run_it = peer.released and any(_has_run(row, one) for one in variants)
    return (version, peer.restarts, _UNKNOWN_RULES) if has_run_it else None


def _has_run(row: dict[str, Any], peer: Peer) -> bool:
    """The same files, wherever they were, in the same command. A package's version is not known from a row."""
    if row["program"] != peer.program or (not peer.program and peer.published_xcsp3):
        return False
    expected = [re.escape(word) for word in peer.command]
    for place in {file.word for file in peer.files}:
        edges = [0, *(edge for file in peer.files if file.word == place for edge in (file.start, file.end)), None]
        between = (peer.command[place][start:end] for start, end in zip(edges[::2], edges[1::2], strict=True))
        expected[place] = ".+".join(map(re.escape, between))
    words = json.loads(row["command"] or "[]")
    return len(words) == len(expected) and all(map(re.fullmatch, expected, words))
