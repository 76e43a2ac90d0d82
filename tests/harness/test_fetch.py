"""Downloads, from servers on loopback."""

import hashlib
import socket
import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from tests.support.commands import in_process, rows, suite

GRAPH = b"p edge 2 1\ne 1 2\n"


@contextmanager
def serving(folder, requests):
    class Handler(SimpleHTTPRequestHandler):
        def copyfile(self, source, output):
            output.write(source.read(5 if "cut" in self.path else -1))

        def log_message(self, *_):
            requests.append(self.path)

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=folder)) as server:
        threading.Thread(target=server.serve_forever).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


def files(folder):
    return {str(file.relative_to(folder)): file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def one_graph(tmp_path, url, sha256=None, more=""):
    entry = f'path = "g/a.col"\ncolors = 2\nurl = "{url}"\nsha256 = "{sha256 or hashlib.sha256(GRAPH).hexdigest()}"\n'
    suite(tmp_path, 'heuristics = "AC"\n[[instances]]\n' + entry + more)


def test_the_papers_instances_from_a_mirror(shared, tmp_path):
    requests = []
    with serving(shared / "upstream", requests) as mirror:
        for _ in range(2):
            in_process("fetch", "full", "--instances=here", "--mirror", mirror, cwd=tmp_path)
    assert files(tmp_path / "here") == {name: data for name, data in files(shared / "instances").items() if "/" in name}
    assert len(requests) == len(set(requests)) == len(files(shared / "upstream"))


def test_local_fetches_into_the_cache_and_plan_does_not(local, tmp_path):
    (tmp_path / "a.col").write_bytes(GRAPH)
    cache, requests = {"HARNESS_CACHE": str(tmp_path / "cache")}, []
    with serving(tmp_path, requests) as server:
        one_graph(tmp_path, f"{server}/a.col")
        assert "1 run on 1 instance" in in_process("plan", "suite.toml", cwd=tmp_path, env=cache).stdout
        assert requests == []
        local("suite.toml", env=cache)
        (tmp_path / "cache/instances/g/a.col").write_text("spoilt")
        in_process("fetch", "suite.toml", cwd=tmp_path, env=cache)
    assert files(tmp_path / "cache/instances") == {"g/a.col": GRAPH}
    assert rows(tmp_path / "results")["status"].to_list() == ["SAT"]


@pytest.mark.parametrize(
    ("name", "changes", "cause"),
    [
        ("a.col", {"sha256": "0" * 64}, "its SHA-256 hash is"),
        ("cut.col", {}, "the download broke off"),
        ("none.col", {}, "the server answered 404"),
        ("a.col", {"more": 'member = "x"'}, "not a sound zip or tar archive"),
    ],
)
def test_a_bad_download_leaves_nothing(tmp_path, name, changes, cause):
    for served in ("a.col", "cut.col"):
        (tmp_path / served).write_bytes(GRAPH)
    with serving(tmp_path, []) as server:
        one_graph(tmp_path, f"{server}/{name}", **changes)
        assert cause in in_process("fetch", "suite.toml", "--instances=here", cwd=tmp_path, expect=2).stderr
    assert not (tmp_path / "here").exists()


def test_without_a_network_the_message_says_what_goes_where(tmp_path):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        mirror = f"http://127.0.0.1:{closed.getsockname()[1]}"
        message = in_process("local", "table5", "--instances=here", "--mirror", mirror, cwd=tmp_path, expect=2).stderr
    assert message.count("Fetching") == 1
    assert message.count("cannot be reached") == 40
    assert "here/rlfap/dom2-f25.txt" in message
    assert "xml/lat.zip, member lat/qcp-15-120-00_X2.xml" in message


def test_a_download_cannot_leave_its_folder(tmp_path):
    one_graph(tmp_path, "http://127.0.0.1:1/a.col")
    suite(tmp_path, (tmp_path / "suite.toml").read_text().replace("g/a.col", "../a.col"))
    assert "must lie inside" in in_process("fetch", "suite.toml", cwd=tmp_path, expect=2).stderr
