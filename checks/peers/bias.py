"""The error of `clicklab bias` beside those of ultr-bias-toolkit's estimators, on whole simulated logs."""

import json
from pathlib import Path

import pandas as pd

from lab import node, run
from peers.logs import FIRST_SEED, simulate, truth_in
from peers.report import cells_of, print_table
from peers.score import bias_error

LAB = "Click Lab"


def errors_in(folder: Path, world: str, seeds: int, python: Path | str) -> pd.DataFrame:
    """A row for each seed, and a column for each estimator. The toolkit runs under `python`."""
    logs = [folder / f"bias {world} {seed}" / "log.tsv" for seed in range(seeds)]
    for seed, log in enumerate(logs):
        log.write_text(simulate(log.parent, world, 50_000, FIRST_SEED + seed))
    rows = []
    for log, theirs in zip(logs, json.loads(run(python, "-m", "peers.run_toolkit", *logs)), strict=True):
        ours = [rank["value"] for rank in json.loads(node("dist/node/cli.js", "bias", log, "--json"))["examination"]]
        truth = truth_in(log.parent)["examination"]
        rows.append({name: bias_error(curve, truth) for name, curve in {LAB: ours, **theirs}.items()})
    return pd.DataFrame(rows)


def print_bias(worlds: dict[str, pd.DataFrame]) -> None:
    rows = [
        {
            "World": world,
            **cells_of(errors.mean().to_dict(), ".1%", errors.mean().min()),
            "Seeds that the lab wins": f"{(errors.idxmin(axis=1) == LAB).sum()} of {len(errors)}",
        }
        for world, errors in worlds.items()
    ]
    print_table("Error in position bias", rows)


def bias_faults(worlds: dict[str, pd.DataFrame]) -> list[str]:
    return [
        f"In the {world} world, the toolkit's {name} errs by {error:.1%}, and clicklab bias by {errors[LAB].mean():.1%}."
        for world, errors in worlds.items()
        for name, error in errors.mean().drop(LAB).items()
        if not errors[LAB].mean() < error
    ]
