"""Where the heuristics spend their effort: the share of strong revisions, and the effect of l."""

import polars as pl

from analysis._render.table import Cell, Table, Tables, figure
from analysis._results.names import names_of
from analysis._results.runs import configs_of, labelled, medians, setting, usable
from analysis._statistics.resolution import resolution
from analysis._tables.omissions import left_out
from analysis.schema import CONFIGURATION

_BOUNDS = ("l1", "l2", "l3")


def strong_share(results: pl.DataFrame) -> Tables:
    """The share of revisions that were strong: the median over seeds, then the mean over each class's instances."""
    everything = labelled(results)
    by_instance = (
        usable(everything, "nodes")
        .filter(pl.col("revisions") > 0)
        .group_by("restarts", "config", "class", "instance")
        .agg(share=(pl.col("strong_revisions") / pl.col("revisions")).median())
    )
    data = (
        by_instance.group_by("restarts", "config", "class")
        .agg(pl.col("share").mean(), instances=pl.len())
        .sort("restarts", "config", "class")
    )
    shown = []
    for part in data.partition_by("restarts"):
        classes = sorted(set(part["class"]))
        cells = {
            (config, group): Cell(f"{share:.1%}", value=share)
            for config, group, share in part["config", "class", "share"].rows()
        }
        rows = [
            [Cell(config), *(cells.get((config, group), Cell("-")) for group in classes)] for config in configs_of(part)
        ]
        title = f"Share of revisions that were strong{setting(part['restarts'][0], everything)}"
        is_here = pl.col("restarts") == part["restarts"][0]
        absent = left_out(everything.filter(is_here), by_instance.filter(is_here), "revisions")
        notes = ["The mean over each class's instances.", *absent]
        shown.append(Table(title, ["configuration", *classes], rows, notes=notes))
    return Tables(data, shown)


def sweeps(results: pl.DataFrame) -> pl.DataFrame:
    """Medians for each instance that a heuristic ran with several bounds. `series` names all that is held fixed."""
    rows = labelled(results)
    fixed = [name for name in CONFIGURATION if name not in _BOUNDS]
    configs = rows.select("config", *CONFIGURATION).unique()
    varying = [pl.when(pl.col(bound).n_unique().over(fixed) > 1).then(bound) for bound in _BOUNDS]
    without_bounds = configs.with_columns(
        *(pl.when(one.is_null()).then(bound).alias(bound) for bound, one in zip(_BOUNDS, varying, strict=True))
    ).select(*CONFIGURATION)
    distinct = without_bounds.unique()
    names = distinct.with_columns(name=pl.Series(names_of(distinct.to_dicts()), dtype=pl.String))
    shown_fixed = without_bounds.join(names, on=list(CONFIGURATION), nulls_equal=True, maintain_order="left")["name"]
    # Where bounds vary apart from each other, l is the first, and the others tell series apart.
    others = [
        pl.when(bound != pl.coalesce(varying)).then(pl.format(f" {name}={{}}", bound))
        for name, bound in zip(_BOUNDS, varying, strict=True)
    ]
    configs = configs.select(
        "config", l=pl.coalesce(varying), series=pl.concat_str(pl.lit(shown_fixed), *others, ignore_nulls=True)
    ).drop_nulls()
    keys = ["restarts", "config", "instance"]
    times = medians(rows, "cpu_s").select(*keys, cpu_s="low", timed_out=pl.col("high").is_infinite())
    nodes = usable(rows, "nodes").group_by(keys).agg(pl.col("nodes").median())
    points = times.join(nodes, on=keys).join(configs, on="config")
    return points.filter(pl.col("l").n_unique().over("restarts", "series", "instance") > 1).sort(
        "restarts", "series", "l", "instance"
    )


def effect_of_l(results: pl.DataFrame) -> Tables:
    """Nodes and time against l, as geometric means over the instances that were solved at every l."""
    rows, series = labelled(results), ["restarts", "series"]
    solved = sweeps(rows).filter(
        (~pl.col("timed_out")).sum().over(*series, "instance") == pl.col("l").n_unique().over(series)
    )
    means = {
        "nodes": pl.col("nodes").clip(1).log().mean().exp(),
        "cpu_s": pl.col("cpu_s").clip(resolution(solved["cpu_s"]) or 0).log().mean().exp(),
    }
    data = solved.group_by(*series, "l").agg(instances=pl.len(), **means).sort(*series, "l")
    shown = [
        Table(
            f"Effect of l on {part['series'][0]}{setting(part['restarts'][0], rows)}",
            ["l", "nodes", "seconds"],
            [
                [
                    Cell(str(bound), value=bound),
                    Cell("-" if nodes is None else f"{nodes:,.0f}", value=nodes),
                    Cell(figure(time), time == part["cpu_s"].min(), time),
                ]
                for bound, nodes, time in part["l", "nodes", "cpu_s"].rows()
            ],
            notes=[f"Geometric means over the instances that were solved at every l ({part['instances'][0]})."],
            labels=0,
        )
        for part in data.partition_by(series)
    ]
    return Tables(data, shown)
