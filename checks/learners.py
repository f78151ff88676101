"""Trains LightGBM and XGBoost on the lab's files, as they are written, and on raw clicks.

The simulated shop's ranker favours a high margin, which shoppers care nothing for. Raw clicks teach a learner that
flaw. Each learner is scored on the queries of another shop, by nDCG@5 with the true attraction as the gain.
"""

import io
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import lightgbm
import numpy as np
import pandas as pd
import xgboost

from lab import node

FEATURES = ["text_score", "price", "stars", "margin"]
SEEDS = [1, 2, 3]
ROUNDS = 100
LIGHTGBM = {"objective": "lambdarank", "num_leaves": 8, "learning_rate": 0.1, "verbose": -1, "deterministic": True}
XGBOOST = {"objective": "rank:ndcg", "max_depth": 3, "eta": 0.1}


def make_shop(folder: Path, seed: int, searches: int) -> Path:
    node("scripts/example-shop.mjs", folder, "--seed", seed, "--searches", searches, "--queries", 600, "--truth")
    return folder


def export(shop: Path, command: str, learner: str) -> Path:
    path = shop / f"{command}.{learner}"
    node("dist/node/cli.js", command, shop / "searches.csv.gz", "--to", learner, "--output", path)
    return path


def ndcg(truth: pd.DataFrame, scores: np.ndarray) -> float:
    gains = truth["attraction"].to_numpy().reshape(truth["query"].nunique(), -1)
    discounts = 1 / np.log2(np.arange(5) + 2)

    def dcg(by: np.ndarray) -> np.ndarray:
        return np.take_along_axis(gains, np.argsort(-by, axis=1, kind="stable"), axis=1)[:, :5] @ discounts

    return float(np.mean(dcg(scores.reshape(gains.shape)) / dcg(gains)))


def by_lightgbm(data: lightgbm.Dataset, truth: pd.DataFrame) -> float:
    return ndcg(truth, lightgbm.train(LIGHTGBM, data, ROUNDS).predict(truth[FEATURES].to_numpy()))


def by_xgboost(table: pd.DataFrame, truth: pd.DataFrame) -> float:
    data = xgboost.DMatrix(table[FEATURES], table["label"], qid=table["qid"])
    if "group_weight" in table:
        data.set_weight(table.groupby("qid")["group_weight"].first())
    return ndcg(truth, xgboost.train(XGBOOST, data, ROUNDS).predict(xgboost.DMatrix(truth[FEATURES])))


def figures_of(shop: Path, truth: pd.DataFrame) -> dict[tuple[str, str], float]:
    raw = pd.read_csv(shop / "searches.csv.gz")
    raw = raw.assign(qid=raw["search_id"].factorize()[0], label=raw["clicked"])
    raw_set = lightgbm.Dataset(raw[FEATURES].to_numpy(), raw["label"], group=raw.groupby("qid").size())
    figures = {
        ("LightGBM", "raw clicks"): by_lightgbm(raw_set, truth),
        ("XGBoost", "raw clicks"): by_xgboost(raw, truth),
    }
    for command in ["judgments", "training"]:
        figures["LightGBM", command] = by_lightgbm(lightgbm.Dataset(str(export(shop, command, "lightgbm"))), truth)
        figures["XGBoost", command] = by_xgboost(pd.read_csv(export(shop, command, "xgboost")), truth)
    return figures


def check_names(shop: Path) -> None:
    """XGBoost fails on a name that it refuses."""
    odd = dict(zip(FEATURES, ["scores[0]", "price<10", "scores(0)", "stars]"], strict=True))
    pd.read_csv(shop / "searches.csv.gz", nrows=5000).rename(columns=odd).to_csv(shop / "odd.csv", index=False)
    text = node("dist/node/cli.js", "training", shop / "odd.csv", "--to", "xgboost")
    table = pd.read_csv(io.StringIO(text)).drop(columns=["qid", "label", "group_weight"])
    if xgboost.DMatrix(table).num_col() < len(odd):
        sys.exit(f"Of the features {list(odd.values())}, XGBoost got {list(table)}.")


def main() -> None:
    with TemporaryDirectory() as name:
        folder = Path(name)
        truth = pd.read_csv(make_shop(folder / "other", 99, 1) / "truth.csv")
        shops = [make_shop(folder / str(seed), seed, 20_000) for seed in SEEDS]
        figures = pd.DataFrame([figures_of(shop, truth) for shop in shops], index=SEEDS).T.sort_index()
        check_names(shops[0])
        elasticsearch = pd.read_csv(export(shops[0], "judgments", "elasticsearch"), sep="\t")
    print(figures.assign(mean=figures.mean(axis=1)).round(3))
    print(f"The shop's own ranker: {ndcg(truth, truth['logged_score'].to_numpy()):.3f}")

    for learner, source in figures.index:
        if (
            source != "raw clicks"
            and not (
                figures.loc[[(learner, source)]].to_numpy() > figures.loc[[(learner, "raw clicks")]].to_numpy() + 0.01
            ).all()
        ):
            sys.exit(f"{learner} on the files of clicklab {source} does not beat raw clicks with every seed.")
    if list(elasticsearch) != ["query_id", "query", "doc_id", "grade"] or set(elasticsearch["grade"]) != {0, 1, 2, 3}:
        sys.exit("pandas does not read the table for Elasticsearch LTR as four columns with the grades 0 to 3.")


if __name__ == "__main__":
    main()
