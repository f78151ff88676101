"""Prints, as JSON, the curve of each of ultr-bias-toolkit's estimators on each log: run_toolkit FILE...

All have their default settings. AllPairs runs only where PyTorch is installed.
"""

import json
import sys
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd

from peers.logs import RANKS, query_of_pairs, read
from peers.no_torch import stand_in_for_torch

HAS_TORCH = find_spec("torch") is not None
if HAS_TORCH:
    import torch

    # Its tensors have under a hundred entries, and two of these processes run side by side.
    torch.set_num_threads(1)
else:
    stand_in_for_torch()

from ultr_bias_toolkit.bias.intervention_harvesting import AdjacentChainEstimator, AllPairsEstimator, PivotEstimator
from ultr_bias_toolkit.bias.naive import NaiveCtrEstimator


def curves_of(path: Path) -> dict[str, list[float]]:
    numbers, (log,) = read(path)
    ranks, pairs = np.arange(1, RANKS + 1), log.pairs.ravel()
    rows = pd.DataFrame(
        {
            "query_id": query_of_pairs(numbers)[pairs],
            "doc_id": pairs,
            "position": np.tile(ranks, len(log.pairs)),
            "click": log.clicks.ravel().astype(int),
        }
    )
    estimators = {"Adjacent chain": AdjacentChainEstimator(), "Pivot": PivotEstimator(), "Naive": NaiveCtrEstimator()}
    if HAS_TORCH:
        torch.manual_seed(1)
        estimators = {"AllPairs": AllPairsEstimator(), **estimators}
    return {
        name: estimate(rows).set_index("position")["examination"].reindex(ranks).tolist()
        for name, estimate in estimators.items()
    }


if __name__ == "__main__":
    print(json.dumps([curves_of(Path(name)) for name in sys.argv[1:]]))
