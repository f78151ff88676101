"""Runs a command and prints its output, seconds, processor seconds and peak memory as JSON.

It is a small process of its own, because on Linux a child's peak starts from the size of its parent.
"""

import json
import resource
import sys
from time import perf_counter

from lab import run

began = perf_counter()
output = run(*sys.argv[1:])
seconds = perf_counter() - began
used = resource.getrusage(resource.RUSAGE_CHILDREN)
peak = used.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print(json.dumps({"output": output, "seconds": seconds, "cpu": used.ru_utime + used.ru_stime, "megabytes": peak / 1e6}))
