"""Results that strain a layout: ten configurations, with short names or with long ones."""

from functools import cache

import polars as pl

from analysis._results.names import PAPER_ORDER
from analysis._tables.catalog import FROM_TRACES, TABLES, Options, for_each_class
from tests.analysis.test_table5 import frame

LONG = (
    *("AC", "maxRPC", "Łódź", "λ≤3", "W" * 45, "ace-2.4-with-last-conflict-and-geometric-restarts"),
    *("H124or(l1=100, l2=10, l3=1000, NSAC, dom/wdeg, last_conflict=2, nogoods)", "cosoco_default_settings_v2"),
    *("日本語のソルバー", "a solver whose name is a whole sentence"),
)
NAMES = {"short": PAPER_ORDER, "long": LONG}


def campaign(configs, instances=8, seeds=1):
    names = [f"scen{n}" if configs == PAPER_ORDER else f"Rlfap-graph-{n}-f27_c18.xml.lzma" for n in range(instances)]
    runs = [
        (
            name,
            config,
            None
            if n % 4 == 3 and (n + c) % 3 == 0
            else 0.002 * (1 + (7 * n + 3 * c) % 23) ** 2 * (1 + c / 3) * (1 + seed / 4),
            {"nodes": 7 ** (n % 9) + c, "class": f"family-{n % 4}", "random": n % 2 == 0, "seed": seed},
        )
        for n, name in enumerate(names)
        for c, config in enumerate(configs)
        for seed in range(seeds)
    ]
    return frame(
        *runs,
        revisions=9,
        strong_revisions=3,
        cpu_model="Intel(R) Xeon(R) Platinum 8375C CPU @ 2.90GHz",
        code_version="0.1.0+0123456789abcdef0123456789abcdef01234567",
        library_versions="python 3.11.2, numba 0.68.1, numpy 2.4.6, llvmlite 0.50.0",
        finished_at=1.7e9,
    ).with_columns(host=pl.format("node-{}.cluster.example", pl.int_range(pl.len()) % 60))


def traces(configs):
    events = {"wipeouts_at": [1, 2, 90], "fruitful_at": [1, 2, 50, 90], "wipeouts": 3, "fruitful": 4, "revisions": 99}
    common = {"instance": "Rlfap-graph-14-f27_c18.xml.lzma", "class": "a", "x": "x", "y": "y"}
    return pl.DataFrame([{"trace": str(n), "config": name} | common | events for n, name in enumerate(configs)])


@cache
def every_table(configs):
    """All that `summarize` can print, also by class and with every configuration as a baseline."""
    rows = campaign(configs, 20)  # with 13 or fewer, Wilcoxon's test tries every permutation
    made = [make(traces(configs) if name in FROM_TRACES else rows, Options()) for name, make in TABLES.items()]
    sweep = frame(*(("a", configs[-4], bound / 99, {"l1": bound, "nodes": 10**12}) for bound in (1, 10, 100)))
    return [
        *made,
        TABLES["l"](sweep, Options()),
        TABLES["table5"](rows.gather_every(7).vstack(rows.head(30)).unique(), Options(baselines=configs)),
        TABLES["ranking"](rows, Options(baselines=configs[4:5])),
        for_each_class("table5", rows, Options("nodes")),
    ]
