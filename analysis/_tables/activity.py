"""The paper's section 3: which constraints are active, and whether their wipe-outs come in clusters."""

import warnings
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from analysis._render.table import Cell, Table, Tables
from analysis._results.traces import RUN

_SAMPLED = 20
_MOST_EVENTS, _MOST_CLUSTERS = 1000, 30
_PATIENCE = 3
_SEED = 0


def activity(traces: pl.DataFrame) -> Tables:
    """For each traced run, how many constraints caused a wipe-out, only deleted values, or did nothing."""
    if traces.is_empty():
        return Tables(traces, [])
    wiped, deleted = pl.col("wipeouts") > 0, pl.col("fruitful") > 0
    data = traces.group_by(RUN, maintain_order=True).agg(
        constraints=pl.len(),
        with_wipeouts=wiped.sum(),
        deleting_only=(deleted & ~wiped).sum(),
        deleting_nothing=(~deleted).sum(),
        fruitful_share=pl.col("fruitful").sum() / pl.col("revisions").sum().clip(1),
    )
    rows = [
        [Cell(instance), Cell(config), *(Cell(f"{n:,}", value=n) for n in counts), Cell(f"{share:.1%}", value=share)]
        for instance, config, _, *counts, share in data.rows()
    ]
    columns = [
        "instance",
        "configuration",
        "constraints",
        "cause wipe-outs",
        "only delete",
        "delete nothing",
        "fruitful revisions",
    ]
    return Tables(data.drop("trace"), [Table("Constraint activity", columns, rows, labels=2)])


def cluster_sizes_and_deviations(revisions: NDArray[np.int64]) -> list[tuple[int, float]]:
    """EM on a mixture of normals. Components are added until the BIC has failed to improve three times running.

    One is added to each variance, as revision numbers are whole; a lone event would otherwise fit infinitely well.
    """
    from sklearn.mixture import GaussianMixture

    points = revisions.astype(np.float64)[:, None]
    labels, best, failures = np.zeros(len(points), np.int64), np.inf, 0
    for components in range(1, min(_MOST_CLUSTERS, len(points) // 2) + 1):
        with warnings.catch_warnings(action="ignore"):  # an unconverged fit only scores worse
            model = GaussianMixture(
                components, covariance_type="spherical", reg_covar=1.0, random_state=_SEED, init_params="k-means++"
            )
            score = model.fit(points - points.mean()).bic(points - points.mean())
        if score < best:
            labels, best, failures = model.predict(points - points.mean()), score, 0
        elif (failures := failures + 1) == _PATIENCE:
            break
    return [(int((labels == label).sum()), float(points[labels == label].std())) for label in np.unique(labels)]


def clusters(traces: pl.DataFrame) -> Tables:
    """The paper's Table 1: averages over a seeded sample of 20 constraints that caused wipe-outs."""
    if traces.is_empty():
        return Tables(traces, [])
    found: list[tuple[Any, ...]] = []
    for run in traces.drop("fruitful_at").partition_by(RUN):
        active = run.filter(pl.col("wipeouts_at").list.len() > 0)
        sample = active[np.random.default_rng(_SEED).permutation(len(active))[:_SAMPLED]]
        fits = [
            np.array(cluster_sizes_and_deviations(events.to_numpy()[:_MOST_EVENTS])) for events in sample["wipeouts_at"]
        ]
        figures = [(len(fit), fit[:, 0].mean(), fit[:, 1].mean(), np.median(fit[:, 1])) for fit in fits]
        is_cut = (run["wipeouts_at"].list.len() < run["wipeouts"]).any()
        counts = int((run["wipeouts"] > 0).sum()), len(run)
        found.append(
            (
                *run["instance", "config"].row(0),
                *counts,
                *(np.mean(figures, axis=0).tolist() if fits else [None] * 4),
                is_cut,
            )
        )
    names = ["instance", "config", "active", "constraints", "clusters", "size", "mean_sd", "median_sd", "cut"]
    rows = [
        [
            Cell(instance + " (cut)" * cut),
            Cell(config),
            Cell(f"{active}/{total}", value=active),
            *(Cell("-" if f is None else f"{f:,.2f}", value=f) for f in figures),
        ]
        for instance, config, active, total, *figures, cut in found
    ]
    notes = [
        f"Averages over up to {_SAMPLED} sampled active constraints, each by its first {_MOST_EVENTS:,} wipe-outs. "
        "EM with the number of clusters chosen by BIC; SD is in revisions."
    ] + ["A cut trace holds only the wipe-outs from the start of its run."] * any(row[-1] for row in found)
    columns = ["instance", "configuration", "active", "clusters", "size", "mean SD", "median SD"]
    data = pl.DataFrame(found, names, orient="row", infer_schema_length=None)
    return Tables(data, [Table("Table 1: clusters of wipe-outs", columns, rows, notes=notes, labels=2)])
