"""Fits CLAX's five models in a process of its own: run_clax FOLDER SETTING.

Each model leaves its tables in FOLDER/SETTING.MODEL.npz, and all leave their figures in FOLDER/SETTING.json.
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from time import perf_counter

import numpy as np

from peers.logs import RANKS, Sessions, pair_count, paths_in, read
from peers.no_torch import stand_in_for_torch

stand_in_for_torch()

import clax
import optax
from clax.metrics import LogLikelihood
from flax import nnx

# AdamW's rate and the batch. The first is that of the authors' Yandex experiment, on ten million sessions. On small
# logs it takes few steps in an epoch, and the rate of their README with smaller batches often predicts better.
SETTINGS = {"published": (0.01, 4096), "small-batches": (0.003, 256)}
# Far more than any fit needs: the trainer's own early stopping ends each one.
MOST_EPOCHS = 1000
MODELS = {
    "pbm": (clax.PositionBasedModel, {"positions": RANKS}),
    "ubm": (clax.UserBrowsingModel, {"positions": RANKS}),
    "dcm": (clax.DependentClickModel, {"positions": RANKS}),
    "ccm": (clax.ClickChainModel, {}),
    "dbn": (clax.DynamicBayesianNetwork, {}),
}
POSITIONS = np.arange(1, RANKS + 1, dtype=np.int32)


def batch_of(sessions: Sessions, rows: np.ndarray | slice = slice(None)) -> dict:
    pairs = sessions.pairs[rows]
    return {
        "query_doc_ids": pairs + 1,  # 0 is CLAX's padding.
        "positions": np.tile(POSITIONS, (len(pairs), 1)),
        "clicks": sessions.clicks[rows].astype(np.float32),
        "mask": np.ones(pairs.shape, bool),
    }


class Batches:
    """Shuffled slices of arrays in memory, so that no loader slows CLAX. All have one size, so JAX compiles once."""

    def __init__(self, sessions: Sessions, size: int) -> None:
        self.sessions, self.size = sessions, size
        self.random = np.random.default_rng(1)
        self.epoch_starts = []

    def __len__(self) -> int:
        return len(self.sessions.pairs) // self.size

    def __iter__(self) -> Iterator[dict]:
        self.epoch_starts.append(perf_counter())
        order = self.random.permutation(len(self.sessions.pairs))
        return (batch_of(self.sessions, rows) for rows in order[: len(self) * self.size].reshape(-1, self.size))


def tables_of(name: str, model: nnx.Module, pairs: int) -> dict:
    by_pair, by_rank = {"query_doc_ids": np.arange(1, pairs + 1)}, {"positions": POSITIONS}
    tables = {"attraction": (model.attraction, by_pair)}
    if name == "pbm":
        tables["examination"] = model.examination, by_rank
    elif name == "ubm":
        entries = [rank * RANKS + latest for rank in POSITIONS for latest in range(rank)]
        tables["examination"] = model.examination, {"examination_idx": np.array(entries)}
    elif name == "ccm":
        tables["tau1"] = model.continuation_exam_no_click, {}
        tables["tau2"] = model.continuation_click_not_satisfied, {}
        tables["tau3"] = model.continuation_click_satisfied, {}
    else:
        tables["continuation"] = model.continuation, by_rank
    if name == "dbn":
        tables["satisfaction"] = model.satisfaction, by_pair
    return {key: np.array(table.prob(entries), float) for key, (table, entries) in tables.items()}


def main(folder: Path, setting: str) -> None:
    numbers, (train, validation, test) = read(*paths_in(folder))
    pairs = pair_count(numbers)
    rate, size = SETTINGS[setting]
    figures = {}
    for name, (kind, options) in MODELS.items():
        began = perf_counter()
        model = kind(query_doc_pairs=pairs, rngs=nnx.Rngs(42), **options)
        trainer, batches = clax.Trainer(optax.adamw(rate), epochs=MOST_EPOCHS), Batches(train, size)
        # Its default metrics would add the perplexities to every epoch's time.
        history = trainer.train(model, batches, [batch_of(validation)], {"ll": LogLikelihood()})
        ended = perf_counter()
        epochs = np.diff([*batches.epoch_starts, ended])
        scores = trainer.test_clicks(model, [batch_of(test)], {"ll": LogLikelihood()})
        figures[name] = {
            "logLikelihood": float(scores["test_ll"].iloc[0]),
            "fitSeconds": ended - began,
            # The first epoch compiles, so it counts as a later one here.
            "compiledSeconds": len(epochs) * float(epochs[1:].mean()),
            "iterations": len(epochs),
            "converged": bool(history["should_stop"].iloc[-1]),
        }
        np.savez(folder / f"{setting}.{name}.npz", **tables_of(name, model, pairs))
    (folder / f"{setting}.json").write_text(json.dumps(figures))


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
