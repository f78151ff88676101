"""Runs the built lab and the repository's scripts, for the checks beside this file."""

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parent.parent


def run(*command: object) -> str:
    """The command's standard output. Its failure ends the check."""
    done = subprocess.run([*map(str, command)], cwd=ROOT, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(done.stderr or f"{command[0]} ended with {done.returncode}.")
    return done.stdout


def node(*arguments: object) -> str:
    return run("node", *arguments)
