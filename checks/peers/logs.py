"""The logs that both sides get, as files and as arrays."""

import json
from array import array
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from lab import ROOT, node

SHARED = ROOT.parent / "shared"
GENERATOR = ROOT / "bench/generators/make-world.mjs"
RANKS = 10
PARTS = ["train", "validation", "test"]
# The options of the generator. docs/accuracy.md describes all but the last two.
WORLDS = {
    "web": "",
    "shop": "--catalogue 2000",
    "sparse": "--queries 12000 --skill 0.85",
    "steady": "--jitter 0.08",
    "blind": "--skill 0",
    "dbn": "--model dbn",
    "shuffled": "--jitter 100",
    "large shop": "--catalogue 50000",
}
# Lower seeds guided the design of the lab's estimators.
FIRST_SEED = 101


@dataclass
class Sessions:
    """A row for each session and a column for each rank. Pairs are numbered from 0."""

    pairs: np.ndarray
    clicks: np.ndarray


def read(*paths: Path) -> tuple[dict[tuple[str, str], dict[str, int]], list[Sessions]]:
    """Files in the clickmodels format, and the number of each document under its query and region."""
    numbers, parts, count = {}, [], 0
    for path in paths:
        pairs, clicks = array("i"), array("b")
        with path.open() as lines:
            for line in lines:
                _, query, region, _, shown, _, clicked = line.split("\t")
                known, documents = numbers.setdefault((query, region), {}), json.loads(shown)
                if len(documents) != RANKS:
                    raise ValueError(f"{path} has a list of {len(documents)} results, not {RANKS}.")
                for document in documents:
                    if document not in known:
                        known[document] = count
                        count += 1
                    pairs.append(known[document])
                clicks.extend(json.loads(clicked))
        parts.append(Sessions(np.asarray(pairs).reshape(-1, RANKS), np.asarray(clicks).reshape(-1, RANKS) > 0))
    return numbers, parts


def paths_in(folder: Path) -> list[Path]:
    return [folder / f"{part}.tsv" for part in PARTS]


def pair_count(numbers: dict) -> int:
    return sum(map(len, numbers.values()))


def query_of_pairs(numbers: dict) -> np.ndarray:
    queries = np.empty(pair_count(numbers), int)
    for query, documents in enumerate(numbers.values()):
        queries[list(documents.values())] = query
    return queries


def simulate(folder: Path, world: str, sessions: int, seed: int) -> str:
    """A world's log. Its truth is left in the folder."""
    folder.mkdir()
    options = [*WORLDS[world].split(), "--sessions", sessions, "--seed", seed]
    return node(GENERATOR, *options, "--truth", folder / "truth.json")


def truth_in(folder: Path) -> dict | None:
    path = folder / "truth.json"
    return json.loads(path.read_text()) if path.exists() else None


def lay_out(folder: Path, log: str, sessions: int) -> None:
    """Writes the three parts of a world, or of a real log, which keeps its own size and its own test file."""
    if log in WORLDS:
        lines = simulate(folder, log, sessions, FIRST_SEED).splitlines()
        cut = len(lines) * 4 // 5
        train, test = lines[:cut], lines[cut:]
    else:
        folder.mkdir()
        train, test = [
            (SHARED / f"data/clicks/{log}.{part}.tsv").read_text().splitlines() for part in ["train", "test"]
        ]
    validation = train[::10]
    del train[::10]
    for path, part in zip(paths_in(folder), [train, validation, test], strict=True):
        path.write_text("\n".join(part) + "\n")
