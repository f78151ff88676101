"""Runs the statements of `clicklab sql` on Spark, and checks that the lab fits their output as it fits the raw log.

Spark has two executor processes on loopback. Its folders are read as it writes them. All logs are simulated.
"""

import argparse
import csv
import io
import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import pyspark
from pyspark.sql import SparkSession

ROOT = Path(__file__).parent.parent
COLUMNS = "search_id STRING, query STRING, device STRING, timestamp STRING, doc_id STRING, position INT"
SCHEMAS = {
    "results": f"{COLUMNS}, clicked INT",
    "impressions": COLUMNS,
    "clicks": "search_id STRING, doc_id STRING, click_position INT",
    "numbered_impressions": "search_id BIGINT, query STRING, doc_id DOUBLE, position INT",
    "numbered_clicks": "search_id DOUBLE, doc_id BIGINT",
}
WRITERS = {
    "Parquet": lambda writer, path: writer.parquet(path),
    "CSV": lambda writer, path: writer.csv(path),
    "CSV with a header": lambda writer, path: writer.csv(path, header=True),
}
# The model that needs the most of each shape.
MODELS = {"sessions": "dbn", "totals": "ubm"}
PERIOD = ["--since", "2025-03-02", "--until", "2025-03-04"]
ESTIMATES = ["relevance", "relevance_low", "relevance_high"]
# Estimates are written with six digits.
TOLERANCE = 1e-5
# Of the log-likelihood. On a large log the prior's strength comes from a sample, which differs between the shapes.
BIG_TOLERANCE = 1e-3


def node(*arguments: object) -> str:
    done = subprocess.run(["node", *map(str, arguments)], cwd=ROOT, capture_output=True, check=False)
    if done.returncode:
        sys.exit(done.stderr.decode())
    return done.stdout.decode()


def lab(*arguments: object) -> str:
    return node("dist/node/cli.js", *arguments)


def statement(*flags: str) -> str:
    return lab("sql", "--dialect", "spark", "--session-column", "search_id", *flags)


@contextmanager
def cluster(folder: Path, megabytes: int, partitions: int) -> Iterator[SparkSession]:
    home = Path(pyspark.__file__).parent
    # The workers look for these, which pip's Spark does not set.
    scala = next((home / "jars").glob("scala-library-*.jar")).name.split("-")[2].rsplit(".", 2)[0]
    # They write below SPARK_HOME, so it is a folder of ours.
    own = folder / "spark"
    own.mkdir()
    for name in ["bin", "jars", "python"]:
        (own / name).symlink_to(home / name)
    os.environ.update(
        SPARK_HOME=str(own), SPARK_SCALA_VERSION=scala, SPARK_LOCAL_IP="127.0.0.1", SPARK_LOCAL_HOSTNAME="127.0.0.1"
    )
    settings = {
        "spark.master": f"local-cluster[2,1,{megabytes}]",
        "spark.executor.memory": f"{megabytes}m",
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.log.level": "ERROR",
        "spark.local.dir": str(folder / "scratch"),
        "spark.sql.warehouse.dir": str(folder / "warehouse"),
        "spark.sql.session.timeZone": "UTC",
        "spark.sql.shuffle.partitions": str(partitions),
        # Or a small output would be one part.
        "spark.sql.adaptive.coalescePartitions.enabled": "false",
        "spark.scheduler.minRegisteredResourcesRatio": "1",
    }
    spark = SparkSession.builder.config(map=settings).getOrCreate()
    try:
        yield spark
        executors = spark.sparkContext._jsc.sc().getExecutorMemoryStatus().size() - 1
        if executors != 2:
            sys.exit(f"Spark had {executors} executors, not 2.")
    finally:
        spark.stop()


def judged(files: list[Path], model: str, *flags: str) -> dict[tuple[str, str], dict[str, str]]:
    table = lab("judgments", *files, "--model", model, "--to", "table", *flags)
    return {(row["query"], row["document"]): row for row in csv.DictReader(io.StringIO(table, newline=""))}


def compare(name: str, raw: dict, reduced: dict) -> None:
    if raw.keys() != reduced.keys():
        sys.exit(f"{name}: these pairs are on one side only: {sorted(raw.keys() ^ reduced.keys())[:5]}")
    for pair, row in raw.items():
        if any(row[count] != reduced[pair][count] for count in ["impressions", "clicks"]):
            sys.exit(f"{name}: the raw log has {row}, and the reduced one {reduced[pair]}.")
    gap = max(abs(float(row[key]) - float(reduced[pair][key])) for pair, row in raw.items() for key in ESTIMATES)
    print(f"{name}: {len(raw)} pairs with equal counts; estimates and intervals differ by at most {gap:.6f}")
    if not gap <= TOLERANCE:
        sys.exit(f"That is more than {TOLERANCE}.")


def check_messy(folder: Path) -> None:
    node("scripts/messy-log.mjs", folder)
    one, two = [folder / "results.jsonl"], [folder / "impressions.jsonl", folder / "clicks.jsonl"]
    joined = ["--from", "impressions", "--clicks-from", "clicks", "--click-table", "rank=click_position"]
    joined += ["--time-column", "timestamp", *PERIOD, "--segment-column", "device"]
    with ThreadPoolExecutor(1) as pool, cluster(folder, 1024, 3) as spark:
        for name, schema in SCHEMAS.items():
            spark.read.json(str(folder / f"{name}.jsonl"), schema).createTempView(name)

        def written(frame: pyspark.sql.DataFrame, name: str, kind: str) -> Path:
            WRITERS[kind](frame.write, str(folder / name))
            return folder / name

        cases = []
        for shape, model in MODELS.items():
            raw = pool.submit(judged, one, model)
            frame = spark.sql(statement("--to", shape, "--from", "results")).cache()
            for kind in WRITERS:
                output = written(frame, f"{shape} as {kind}", kind)
                cases.append((output.name, raw, pool.submit(judged, [output], model)))

            raw = pool.submit(judged, two, model, *PERIOD, "--where", "device=phone, small")
            shards = [
                written(spark.sql(statement("--to", shape, *joined, "--shard", f"{n}/2")), f"{shape} {n}", kind)
                for n, kind in [(1, "CSV"), (2, "Parquet")]
            ]
            reduced = pool.submit(judged, shards, model, "--where", "segment=phone, small")
            cases.append((f"{shape} of two tables, a period, a segment and two shards", raw, reduced))
        numbered = ["numbered_impressions", "numbered_clicks"]
        raw = pool.submit(judged, [folder / f"{name}.jsonl" for name in numbered], "dbn", "--click-table", "rank=none")
        frame = spark.sql(statement("--from", numbered[0], "--clicks-from", numbered[1]))
        output = written(frame, "ids as floats", "Parquet")
        cases.append((output.name, raw, pool.submit(judged, [output], "dbn")))
        for name, raw, reduced in cases:
            compare(name, raw.result(), reduced.result())


@contextmanager
def timed(what: str) -> Iterator[None]:
    began = time.perf_counter()
    yield
    print(f"{what}: {time.perf_counter() - began:.0f} s", flush=True)


def big_log(rows: int) -> str:
    """Ten results a search, a query for each 100 searches, a ranking that shifts, and examination of rank^-0.8."""
    searches = rows // 10
    return f"""
        WITH searches AS (
          SELECT id, CAST(POW(rand(1), 3) * {max(1, searches // 100)} AS INT) AS q, CAST(rand(2) * 3 AS INT) AS shift
          FROM range(0, {searches}, 1, 8)
        ),
        shown AS (
          SELECT id, q, position, (position + shift) % 12 AS d
          FROM searches LATERAL VIEW explode(sequence(1, 10)) AS position
        )
        SELECT id AS search_id, CONCAT('query ', q) AS query, q * 12L + d AS doc_id, position,
          rand(3) < POW(position, -0.8) * (0.05 + pmod(hash(q, d), 100) / 250) AS clicked
        FROM shown"""


def check_big(folder: Path, rows: int) -> None:
    raw, totals = folder / "raw", folder / "totals"
    with cluster(folder, 4096, max(4, rows // 2_000_000)) as spark:
        with timed(f"Spark writes {rows:,} simulated rows"):
            spark.sql(big_log(rows)).write.parquet(str(raw))
        spark.read.parquet(str(raw)).createTempView("search_results")
        with timed("Spark reduces them to totals"):
            spark.sql(statement("--to", "totals")).write.parquet(str(totals))
        print(f"The totals have {spark.read.parquet(str(totals)).count():,} rows.")
    fits = []
    for path in [totals, raw]:
        with timed(f"The lab reads the {path.name} folder and fits PBM and UBM"):
            report = json.loads(lab("fit", path, "--models", "pbm,ubm", "--test-share", 0, "--json"))
        fits.append({model["model"]: model["logLikelihood"] for model in report["models"]})
    for model in ["pbm", "ubm"]:
        print(f"{model}: log-likelihood {fits[0][model]:.6f} on the totals, {fits[1][model]:.6f} on the raw log")
        if not abs(fits[0][model] / fits[1][model] - 1) <= BIG_TOLERANCE:
            sys.exit(f"They differ by more than {BIG_TOLERANCE:.1%}.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, help="time a log of so many rows, such as 100_000_000")
    rows = parser.parse_args().rows
    if rows is not None and rows < 1000:
        parser.error("--rows takes 1000 or more")
    with TemporaryDirectory() as name, timed(f"In all, on Spark {pyspark.__version__}"):
        if rows:
            check_big(Path(name), rows)
        else:
            check_messy(Path(name))


if __name__ == "__main__":
    main()
