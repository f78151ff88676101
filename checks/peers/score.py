"""One scorer for the lab, CLAX and the truth. It shares no code with any of them.

A model is a dict of probability tables under the lab's names. By-pair tables follow the numbers of logs.read.
"""

import numpy as np
import pandas as pd

from peers.logs import RANKS, Sessions


def click_chances(model: str, tables: dict, sessions: Sessions) -> np.ndarray:
    """The chance of a click on each result, given the clicks above it."""
    attraction, clicks = tables["attraction"][sessions.pairs], sessions.clicks
    if model == "pbm":
        return attraction * tables["examination"]
    chances = np.empty(clicks.shape)
    latest, examined = np.zeros(len(clicks), int), np.ones(len(clicks))
    for k in range(RANKS):
        own = attraction[:, k]
        if model == "ubm":
            chances[:, k] = own * tables["examination"][k * (k + 1) // 2 + latest]
            latest[clicks[:, k]] = k + 1
            continue
        chances[:, k] = own * examined
        if model == "dcm":
            after_skip, after_click = 1, tables["continuation"][k]
        elif model == "ccm":
            after_skip, after_click = tables["tau1"], tables["tau2"] * (1 - own) + tables["tau3"] * own
        else:
            after_skip = tables["continuation"]
            after_click = after_skip * (1 - tables["satisfaction"][sessions.pairs[:, k]])
        examined = np.where(clicks[:, k], after_click, after_skip * examined * (1 - own) / (1 - chances[:, k]))
    return chances


def log_likelihoods(chances: np.ndarray, sessions: Sessions) -> np.ndarray:
    """For each session, the mean over its results of ln P(click or skip)."""
    return np.log(np.where(sessions.clicks, chances, 1 - chances)).mean(axis=1)


def relevance(tables: dict) -> np.ndarray:
    return tables["attraction"] * tables.get("satisfaction", 1)


def true_tables(truth: dict, numbers: dict) -> dict:
    names = ["attraction", "satisfaction"] if truth["model"] == "dbn" else ["attraction"]
    documents = {
        known[document["id"]]: document
        for query in truth["queries"]
        for known in [numbers.get((query["text"], "0"), {})]
        for document in query["docs"]
        if document["id"] in known
    }
    by_pair = {name: np.array([documents[pair][name] for pair in range(len(documents))]) for name in names}
    return by_pair | {name: np.array(truth[name]) for name in ["examination", "continuation"] if name in truth}


def ndcg(queries: np.ndarray, ratings: np.ndarray, gains: np.ndarray) -> float:
    """nDCG@10 of each query's pairs in the order of their ratings. Ties fall at random."""
    pairs = pd.DataFrame({"query": queries, "rating": ratings, "gain": gains}).sample(frac=1, random_state=1)

    def dcg(by: str) -> pd.Series:
        rank = pairs.groupby("query")[by].rank(method="first", ascending=False)
        return (pairs["gain"] * (rank <= RANKS) / np.log2(rank + 1)).groupby(pairs["query"]).sum()

    return float((dcg("rating") / dcg("gain")).mean())


def bias_error(found: list | np.ndarray, truth: list | np.ndarray) -> float:
    """The mean over ranks 2 to 10 of |estimate / truth - 1|. A rank without an estimate counts as 0, so as 100% off."""
    curve = np.nan_to_num(np.array(found, float), posinf=0)
    return float(np.abs(curve[1:] / curve[0] / np.array(truth[1:]) - 1).mean())
