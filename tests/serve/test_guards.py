import signal
import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import quote

import pytest

import kb
from kb.serve import Limits
from tests.serve.conftest import RUNAWAY, eventually, gone

COUNT = "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }"


def send(server, query):
    connection = socket.create_connection(("127.0.0.1", server.port))
    connection.sendall(f"GET /sparql?query={quote(query)} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
    return connection


@pytest.mark.parametrize("path", ["", "report", "api/source", "sparql?query=ASK{}"])
@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.example"},
        {"Host": "localhost.other.example"},
        {"Host": "localhost:80@other.example"},
        {"Origin": "http://other.example"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "image"},
    ],
)
def test_other_hosts_and_sites_are_refused(server, path, headers):
    assert server.client.get(path, headers=headers).status_code == 403


@pytest.mark.parametrize("host", ["LOCALHOST", "[::1]:8000", "steel.example:443"])
def test_loopback_and_allowed_hosts_are_answered(server, host):
    response = server.client.get("", headers={"Host": host})
    assert response.status_code == 200
    assert "default-src 'none'" in response.headers["content-security-policy"]


def test_updates_are_refused(server):
    before = server.column(COUNT)
    direct = server.client.post("sparql", content="DROP ALL", headers={"Content-Type": "application/sparql-update"})
    assert direct.status_code == server.client.post("sparql", data={"update": "DROP ALL"}).status_code == 403
    assert server.ask("DROP ALL").status_code == server.ask("ASK {} ; DROP ALL").status_code == 400
    assert server.column(COUNT) == before != ["0"]


@pytest.mark.parametrize(
    "query",
    [
        "ASK { SERVICE <URL> { ?s ?p ?o } }",
        "ASK { sErViCe#\nSILENT<URL>{ ?s ?p ?o } }",
        "ASK { BIND (<URL> AS ?u) SERVICE ?u { ?s ?p ?o } }",
        "ASK { FILTER EXISTS { { SELECT * { SERVICE <URL> {} } } } }",
        r"ASK { \u0053ERVICE <URL> { ?s ?p ?o } }",
        "PREFIX : <URL> ASK { SERVICE:x { ?s ?p ?o } }",
        "PREFIX : <URL> PREFIX trueservicx: <urn:x> ASK { ?a ?b trueservice:x { ?s ?p ?o } }",
        "PREFIX : <URL> PREFIX trueSERVICE: <urn:x> ASK { ?a ?b trueservice:x { ?s ?p ?o } }",
    ],
)
def test_service_never_connects(server, query):
    with socket.create_server(("127.0.0.1", 0)) as mock:
        response = server.ask(query.replace("URL", f"http://127.0.0.1:{mock.getsockname()[1]}/"))
        mock.setblocking(False)
        with pytest.raises(BlockingIOError):
            mock.accept()
    assert response.status_code == 400


def test_the_word_service_is_allowed(server):
    query = 'PREFIX service: <urn:x:> SELECT ?service { VALUES ?service { "SERVICE <a> {}" service:load } } # service'
    assert server.column(query) == ["SERVICE <a> {}", "urn:x:load"]


def test_request_size(server):
    large = "ASK {} #" + "x" * (1 << 18)
    assert server.ask(large).status_code == 413
    chunked = iter([large.encode()])
    headers = {"Content-Type": "application/sparql-query"}
    assert server.client.post("sparql", content=chunked, headers=headers).status_code == 413
    with send(server, large) as connection:
        assert connection.recv(12) == b"HTTP/1.1 414"


@pytest.mark.parametrize("form", ["SELECT *", "CONSTRUCT { [] ?b ?c }"])
def test_an_endless_result_is_an_error(server, form):
    response = server.ask(form + " { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }")
    assert (response.status_code, "limit of 1 MB" in response.text) == (422, True)


def test_twenty_clients_are_answered_while_a_runaway_is_stopped(start, examples):
    server = start(examples / "portal_frame.stp", "--timeout", 3, "--workers", 3)

    def client(number):
        query = f"SELECT ?name ({number} AS ?me) {{ ?node kb:number {61 + number % 5} ; cis2:node_name ?name }}"
        return [server.column(query) for _ in range(3)]

    with ThreadPoolExecutor(21) as threads:
        busy = server.busy_worker()
        runaway = threads.submit(server.ask, RUNAWAY)
        worker = busy()
        assert list(threads.map(client, range(20))) == [[[f"N{1 + each % 5}", str(each)]] * 3 for each in range(20)]
    assert runaway.result().status_code == 503
    assert "limit of 3 s" in runaway.result().text
    assert not worker.is_running()
    assert client(0) == [["N1", "0"]] * 3


def test_the_work_stops_when_the_client_leaves(server):
    server.ask("ASK {}")
    busy = server.busy_worker()
    with send(server, RUNAWAY):
        worker = busy()
    eventually(lambda: not worker.is_running())


def test_a_crash_harms_only_its_own_request(server):
    before = server.column(COUNT)
    busy = server.busy_worker()
    with send(server, RUNAWAY) as connection:
        busy().kill()
        assert connection.recv(12) == b"HTTP/1.1 500"
    assert server.column(COUNT) == before


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux caps a worker's memory")
def test_memory(start, examples):
    server = start(examples / "portal_frame.stp", "--max-memory", 300)
    doubling = " ".join(f"BIND (CONCAT(?v{each}, ?v{each}) AS ?v{each + 1})" for each in range(29))
    response = server.ask(f'SELECT (STRLEN(?v29) AS ?n) {{ BIND ("x" AS ?v0) {doubling} }}')
    assert (response.status_code, "limit of 300 MB" in response.text) == (503, True)
    assert server.ask("ASK {}").status_code == 200


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_busy_worker_ends_with_the_server(start, examples, tmp_path, stop):
    server = start(examples / "portal_frame.stp", TMPDIR=str(tmp_path))
    busy = server.busy_worker()
    with send(server, RUNAWAY) as connection:
        worker = busy()
        server.process.send_signal(stop)
        status = server.process.wait(20)
        eventually(lambda: gone(worker))
        if stop != signal.SIGKILL:
            assert (status, connection.recv(12), list(tmp_path.iterdir())) == (0, b"HTTP/1.1 503", [])


def test_a_port_in_use_is_one_line(server, steelkb):
    result = steelkb("serve", server.path, "--port", server.port)
    assert result.status == 2
    assert result.err == f"steelkb: port {server.port} is in use; give --port another, or 0 for any free one\n"


@pytest.mark.parametrize(("host", "warned"), [("127.0.0.1", False), ("localhost", False), ("0.0.0.0", True)])
def test_listening_beyond_loopback_is_warned_of(steelkb, monkeypatch, host, warned):
    monkeypatch.setattr("kb.cli.serve.serve_source", lambda source, ready, **options: ready("url"))
    assert ("no password" in steelkb("serve", "frame.stp", "--host", host).err) == warned


def test_a_limit_must_be_positive():
    with pytest.raises(kb.SteelKBError, match="seconds needs a number above 0"):
        Limits(seconds=float("nan"))
