"""Lets the peers be imported without PyTorch, which brings 5 GB of CUDA libraries.

CLAX's trainer names it only in type hints, and of the toolkit's estimators only AllPairs calls it.
"""

import sys
from types import SimpleNamespace


def stand_in_for_torch() -> None:
    data = SimpleNamespace(DataLoader=object, Dataset=object)
    torch = SimpleNamespace(Tensor=type("Tensor", (), {}), nn=SimpleNamespace(Module=object))
    sys.modules.update({"torch": torch, "torch.utils": SimpleNamespace(data=data), "torch.utils.data": data})
