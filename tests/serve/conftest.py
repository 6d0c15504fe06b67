"""Real `steelkb serve` processes, each on a free port of loopback."""

import os
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager, suppress

import httpx
import psutil
import pytest

HOSTILE = [
    "<script>alert(1)</script><img src=x onerror=alert(2)>",
    '"} DROP ALL',
    "[red]",
    "=1+1",
    "\x1b[31mred",
]
RUNAWAY = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l . ?m ?o ?p }"


def eventually(condition):
    deadline = time.monotonic() + 20
    while not (outcome := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return outcome


def gone(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


class Server:
    def __init__(self, process):
        self.process = process
        line = process.stdout.readline()
        assert line, process.stderr.read()
        self.url = line.split()[1]
        self.endpoint = process.stdout.readline().split()[1]
        self.port = httpx.URL(self.url).port
        self.client = httpx.Client(base_url=self.url, timeout=30, trust_env=False)

    def ask(self, query, accept="*/*", **parameters):
        parameters = {name.replace("_", "-"): value for name, value in parameters.items()}
        return self.client.post("sparql", data={"query": query, **parameters}, headers={"Accept": accept})

    def column(self, query, **parameters):
        rows = self.ask(query, **parameters).raise_for_status().json()["results"]["bindings"]
        return [term["value"] for row in rows for term in row.values()]

    def workers(self):
        return psutil.Process(self.process.pid).children()

    def busy_worker(self):
        """Call this before the query is sent, while a worker is idle. What it returns waits for the work to begin."""
        before = {worker: worker.cpu_times().user for worker in self.workers()}
        return lambda: eventually(lambda: [w for w, used in before.items() if w.cpu_times().user > used + 0.1])[0]


@contextmanager
def serving(source, *options, **environment):
    command = [sys.executable, "-m", "kb", "serve", str(source), "--port", "0", *map(str, options)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, text=True, env=os.environ | environment, **pipes) as process:
        try:
            server = Server(process)
            yield server
            server.client.close()
        finally:
            process.terminate()
        assert process.stderr.read() == ""


@pytest.fixture
def start():
    with ExitStack() as stack:
        yield lambda *arguments, **environment: stack.enter_context(serving(*arguments, **environment))


@pytest.fixture(scope="session")
def server(examples, tmp_path_factory):
    """The portal frame, with hostile names for its five nodes and 60 more nodes on the point #10."""
    text = (examples / "portal_frame.stp").read_text()
    for number, name in enumerate(HOSTILE, 1):
        text = text.replace(f"=NODE('N{number}'", f"=NODE('{name}'".replace("\x1b", r"\X\1B"))
    more = "".join(f"#{9000 + each}=NODE('Spare {each}',#10,$,#50);\n" for each in range(60))
    data, end, rest = text.rpartition("ENDSEC;")
    path = tmp_path_factory.mktemp("served") / "frame.stp"
    path.write_text(data + more + end + rest)
    with serving(path, "--max-request", 0.25, "--max-result", 1, "--allow-host", "steel.example") as server:
        server.path = path
        yield server
