"""The lab's five models beside CLAX's on one log: what they predict, how near the truth they come, and how fast."""

import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from peers import score
from peers.logs import WORLDS, lay_out, paths_in, query_of_pairs, read, truth_in
from peers.report import cells_of, print_table
from peers.sides import MODELS, Side, by_clax, by_lab

# CLAX adds up in single precision.
TOLERANCE = 1e-5
# CLAX's authors score only the queries with this many training sessions.
FREQUENT = 10


@dataclass
class Comparison:
    name: str
    lab: Side
    clax: dict[str, Side]
    # By model, then by "lab" or "clax", then by measure. CLAX has the best of its settings in each measure.
    scores: dict[str, dict[str, dict[str, float]]]
    baseline: dict[str, float]


def compare(parent: Path, log: str, sessions: int, settings: list[str]) -> Comparison:
    folder = parent / f"{log} {sessions} {' '.join(settings)}"
    lay_out(folder, log, sessions)
    numbers, (train, _, test) = read(*paths_in(folder))
    lab, clax = by_lab(folder, numbers), {setting: by_clax(folder, setting) for setting in settings}

    queries = query_of_pairs(numbers)
    is_frequent = np.bincount(queries[train.pairs[:, 0]], minlength=len(numbers))[queries[test.pairs[:, 0]]] >= FREQUENT
    impressions = np.bincount(train.pairs.ravel(), minlength=len(queries))
    is_seen = impressions > 0
    truth = truth_in(folder)
    true = truth and score.true_tables(truth, numbers)

    def measures(chances: np.ndarray, ratings: np.ndarray) -> dict[str, float]:
        each = score.log_likelihoods(chances, test)
        found = {"likelihood": each.mean(), "frequent": each[is_frequent].mean()}
        if truth:
            found["ndcg"] = score.ndcg(queries[is_seen], ratings[is_seen], score.relevance(true)[is_seen])
        return found

    def scored(who: str, side: Side, model: str) -> dict[str, float]:
        tables, said = side.tables[model], side.figures[model]
        found = measures(score.click_chances(model, tables, test), score.relevance(tables))
        if not abs(found["likelihood"] - said["logLikelihood"]) < TOLERANCE:
            sys.exit(f"On {log}, {who} scores its {model} {said['logLikelihood']}, but it earns {found['likelihood']}.")
        if not said["converged"]:
            sys.exit(f"On {log}, the {model} of {who} did not converge.")
        if truth and model == truth["model"] == "pbm":
            found["browsing"] = score.bias_error(tables["examination"], true["examination"])
        if truth and model == truth["model"] == "dbn":
            found["browsing"] = abs(tables["continuation"].item() / true["continuation"] - 1)
        return found

    scores = {}
    for model in MODELS:
        tries = [scored("CLAX", side, model) for side in clax.values()]
        best = {name: (min if name == "browsing" else max)(own[name] for own in tries) for name in tries[0]}
        scores[model] = {"lab": scored("the lab", lab, model), "clax": best}
    pair_rates = np.bincount(train.pairs.ravel(), train.clicks.ravel(), len(queries)) / np.maximum(1, impressions)
    baseline = measures(train.clicks.mean(axis=0), pair_rates)
    name = f"{log}, {sessions:,}" if log in WORLDS else log
    return Comparison(name, lab, clax, scores, baseline)


def beside(scores: dict, measure: str, form: str) -> str:
    figures = {side: own[measure] for side, own in scores.items()}
    best = (min if measure == "browsing" else max)(figures.values())
    return " / ".join(cells_of(figures, form, best).values())


def print_accuracy(comparisons: list[Comparison]) -> None:
    for title, measure, form in [
        ("Held-out log-likelihood", "likelihood", ".4f"),
        (f"The same on queries with {FREQUENT} training sessions or more", "frequent", ".4f"),
        ("nDCG@10 against true relevance", "ndcg", ".3f"),
    ]:
        rows = [
            {
                "Log": own.name,
                "Click rate": format(own.baseline[measure], form).replace("-", "−"),
                **{model.upper(): beside(scores, measure, form) for model, scores in own.scores.items()},
            }
            for own in comparisons
            if measure in own.baseline
        ]
        print_table(f"{title}, Click Lab / CLAX", rows)
    rows = [
        {"Log": own.name, "Model": model.upper(), "Error": beside(scores, "browsing", ".1%")}
        for own in comparisons
        for model, scores in own.scores.items()
        if "browsing" in scores["lab"]
    ]
    print_table("Error in the true model's examination or continuation, Click Lab / CLAX", rows)
    print()
    for own in comparisons:
        for setting, side in own.clax.items():
            epochs = ", ".join(f"{said['iterations']} ({said['logLikelihood']:.4f})" for said in side.figures.values())
            print(f"On {own.name}, CLAX ({setting}) stopped by itself after these epochs: {epochs}.")


def total(side: Side, name: str) -> float:
    return sum(said[name] for said in side.figures.values())


def print_speed(comparisons: list[Comparison]) -> None:
    rows = {}
    for own in comparisons:
        lab, clax = own.lab, own.clax["published"]

        pairs = {
            **{
                f"Fitting {model.upper()}, s": [side.figures[model]["fitSeconds"] for side in [lab, clax]]
                for model in MODELS
            },
            "Fitting all five, s": [total(lab, "fitSeconds"), total(clax, "fitSeconds")],
            "The same, less CLAX's compiling, s": [total(lab, "fitSeconds"), total(clax, "compiledSeconds")],
            "The whole process, s": [lab.cost["seconds"], clax.cost["seconds"]],
            "Its processor time, s": [lab.cost["cpu"], clax.cost["cpu"]],
            "Its peak memory, MB": [lab.cost["megabytes"], clax.cost["megabytes"]],
        }
        for label, (ours, theirs) in pairs.items():
            digits = 0 if label.endswith("MB") else 1
            row = rows.setdefault(label, {"Measure": label})
            row[own.name] = f"{ours:,.{digits}f} / {theirs:,.{digits}f} ({theirs / ours:.1f}×)"
    print_table("Time and memory, Click Lab / CLAX", list(rows.values()))


def model_faults(own: Comparison) -> list[str]:
    faults = [
        f"On {own.name}, CLAX's {model} has {theirs[measure]:.5f} in {measure}, and the lab's {ours[measure]:.5f}."
        for model, sides in own.scores.items()
        for ours, theirs in [(sides["lab"], sides["clax"])]
        for measure in ["likelihood", "ndcg"]
        if not ours[measure] >= theirs[measure]
    ]
    if not max(sides["clax"]["likelihood"] for sides in own.scores.values()) > own.baseline["likelihood"]:
        faults.append(f"On {own.name}, CLAX does not beat the click rate by rank, so it is not set up fairly.")
    return faults
