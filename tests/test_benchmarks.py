import os
import re
import subprocess
import sys
from pathlib import Path


def test_the_speed_benchmark_runs():
    """On a tiny building, and with no judgement of the times."""
    env = os.environ | {"STEELKB_BENCHMARK_INSTANCES": "2000"}
    command = [sys.executable, "-m", "benchmarks.speed", "growth"]
    done = subprocess.run(
        command, cwd=Path(__file__).parent.parent, env=env, capture_output=True, text=True, check=True
    )
    assert re.search(r"2,000 instances [\d.]+ s, \d+ MB; time grows [\d.]+ times", done.stdout)
