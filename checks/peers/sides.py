"""Fits the five models on a folder of logs.lay_out, with the lab or with CLAX."""

import json
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from lab import node, run
from peers.logs import RANKS, pair_count, paths_in

MODELS = ["pbm", "ubm", "dcm", "ccm", "dbn"]


@dataclass
class Side:
    """One process, from its start to the held-out scores."""

    # As measure.py prints it.
    cost: dict
    # Both by model: what the side says of its fit, and its probabilities.
    figures: dict[str, dict]
    tables: dict[str, dict]


def measured(*command: object) -> dict:
    return json.loads(run(sys.executable, "-m", "peers.measure", *command))


def by_clax(folder: Path, setting: str) -> Side:
    cost = measured(sys.executable, "-m", "peers.run_clax", folder, setting)
    tables = {model: dict(np.load(folder / f"{setting}.{model}.npz")) for model in MODELS}
    return Side(cost, json.loads((folder / f"{setting}.json").read_text()), tables)


def by_lab(folder: Path, numbers: dict) -> Side:
    """The lab never sees the validation file, so both sides learn from the same sessions."""
    train, _, test = paths_in(folder)
    fit = ["dist/node/cli.js", "fit", train, "--models", ",".join(MODELS)]
    cost = measured("node", *fit, "--test", test, "--json")
    # The tables come from a second fit, whose test file has no clicks. If they earn the score that the first one
    # reported, then no held-out click has leaked into it.
    blank, saved = folder / "blank.tsv", folder / "saved.jsonl"
    with test.open() as lines:
        blank.write_text("".join("\t".join([*line.split("\t")[:-1], f"{[0] * RANKS}\n"]) for line in lines))
    node(*fit, "--test", blank, "--save", saved)
    figures = {model["model"]: model for model in json.loads(cost["output"])["models"]}
    return Side(cost, figures, saved_tables(saved, numbers))


def saved_tables(path: Path, numbers: dict) -> dict[str, dict]:
    """Reads the format of docs/exports.md. A pair that the file lacks is NaN, and so is any score that needs it."""
    models, by_pair = {}, []
    with path.open() as lines:
        for saved in json.loads(next(lines))["models"]:
            tables = models[saved["model"]["id"]] = {}
            for declared, table in zip(saved["model"]["tables"], saved["tables"], strict=True):
                if declared["by"] == "pair":
                    by_pair.append(np.full(pair_count(numbers), np.nan))
                tables[declared["name"]] = by_pair[-1] if declared["by"] == "pair" else np.array(table["values"])
        for query in map(json.loads, lines):
            known = numbers[query["query"], query["region"]]
            pairs = [known[document] for document in query["documents"]]
            for values, table in zip(by_pair, query["tables"], strict=True):
                values[pairs] = table["values"]
    return models
