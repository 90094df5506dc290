"""Prefect and Dask, with real servers and workers on loopback."""

import http.client
import json
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import time
import urllib.error
import urllib.request
from contextlib import ExitStack, contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from browser import REBOUND, needs_chromium, rendered, visited
from support import BRACEWISE, EXAMPLES, cli
from test_version import with_other_code
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

import bracewise
from bracewise.common.version import code_version
from bracewise.outputs import store

STUDY = """
name = "nightly"
trials = 5000
climate = { stations = ["stations/*.csv"] }
loads = { model = "myers-2009" }
table = [{ kind = "pressure" }]
[[house]]
name = "hut"
story_height = 9
walls = [
  { name = "w", from = [0, 0], to = [0, 20], system = "wsp" },
  { name = "e", from = [40, 0], to = [40, 20], system = "wsp" },
  { name = "s", from = [0, 0], to = [40, 0], system = "wsp" },
]
"""
AS_BUILT = """
trials = 2000
climate = { return_levels = { 50 = 90, 700 = 115 } }
loads = { model = "asce7", exposure = "C", years = 50 }
[[house]]
name = "hut"
story_height = 9
roof = { pitch = "6:12", ridge = "x" }
walls = [
  { name = "w", from = [0, 0], to = [0, 20], method = "CS-WSP", openings = [{ at = 4, width = 8, height = 5 }] },
  { name = "e", from = [40, 0], to = [40, 20], method = "GB" },
  { name = "s", from = [0, 0], to = [40, 0], method = "WSP" },
  { name = "n", from = [0, 20], to = [40, 20], system = "wsp" },
]
"""


def wait_for(condition, seconds=150):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.5)
    return result


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


class Service:
    def __init__(self, folder):
        self.folder, self.port, self.db = folder, free_port(), folder / "bracewise.duckdb"
        self.url = f"http://127.0.0.1:{self.port}/api"
        self.environment = os.environ | {"PREFECT_API_URL": self.url}

    def start(self, *options):
        log = self.folder / "serve.log"
        command = [*BRACEWISE, "serve", "study.toml", "--port", str(self.port), *options]
        with log.open("w") as output:
            self.process = subprocess.Popen(command, cwd=self.folder, stdout=output, stderr=output)
        wait_for(lambda: f"UI: http://127.0.0.1:{self.port}" in log.read_text() or self.process.poll() is not None)
        assert self.process.poll() is None, log.read_text()

    def stop(self):
        self.process.send_signal(signal.SIGTERM)
        assert self.process.wait(60) == 0
        with pytest.raises(OSError):
            socket.create_connection(("127.0.0.1", self.port))

    def api(self, path, body=None, method="POST"):
        request = urllib.request.Request(
            f"{self.url}/{path}", json.dumps(body or {}).encode(), {"Content-Type": "application/json"}, method=method
        )
        for tries_left in reversed(range(20)):
            try:
                with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as response:
                    return json.loads(response.read() or "null")
            except urllib.error.HTTPError as error:
                if error.code != 503 or not tries_left:  # Prefect asks clients to retry while its SQLite file is busy
                    raise
                time.sleep(0.5)
        return None

    def deployment(self, name):
        return next(d for d in self.api("deployments/filter") if d["name"] == name)

    def flow_runs(self, deployment):
        return self.api("flow_runs/filter", {"deployments": {"name": {"any_": [deployment]}}})

    def runs(self, study):
        return bracewise.runs(db=self.db).query("study == @study") if store.exists(self.db) else []


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    """A service whose schedule has fired, skipped, found a new file, and been paused."""
    service = Service(tmp_path_factory.mktemp("service"))
    (service.folder / "study.toml").write_text(STUDY)
    (service.folder / "stations").mkdir()
    shutil.copy(EXAMPLES / "pennsylvania-annual-maxima.csv", service.folder / "stations")
    service.start("--cron", "* * * * * */15")
    try:
        wait_for(lambda: any(run["state_name"] == "Skipped" for run in service.api("flow_runs/filter")))
        assert len(service.runs("nightly")) == 1
        rows = "".join(f"{1990 + i},{50 + i * 7 % 19}\n" for i in range(20))
        (service.folder / "stations/new.csv").write_text(f"year,gust_mph\n{rows}")
        wait_for(lambda: len(service.runs("nightly")) == 2)
        nightly = service.deployment("nightly")
        service.api(
            f"deployments/{nightly['id']}/schedules/{nightly['schedules'][0]['id']}", {"active": False}, "PATCH"
        )
        yield service
    finally:
        service.stop()


def test_scheduled_runs_land_with_named_tasks_and_artifacts(service):
    years = bracewise.sql("SELECT years FROM wind_fits WHERE drives ORDER BY run_id", db=service.db).years
    assert years.tolist() == [125, 145]
    names = {"climate", "hut/1-story/minimum/plate from trial 1", "pressure table", "record"}
    wait_for(lambda: names <= {task["name"].rsplit("-", 1)[0] for task in service.api("task_runs/filter")})
    artifacts = {artifact["key"]: artifact["data"] for artifact in service.api("artifacts/filter")}
    assert "50-year gust" in artifacts["nightly-summary"] and "| 10.1 |" in artifacts["nightly-table-1-pressure"]


def status(port, path, headers, body=None):
    connection = http.client.HTTPConnection("127.0.0.1", port)
    connection.request("POST" if body else "GET", path, body, headers)
    with connection.getresponse() as response:
        return response.status


def a_run_named(name):
    """Due in a distant year, so that one that gets through does no work."""
    return json.dumps(
        {"name": name, "state": {"type": "SCHEDULED", "state_details": {"scheduled_time": "2999-01-01T00:00Z"}}}
    )


def test_requests_from_other_origins_and_host_names_are_refused(service):
    port, start = service.port, f"/api/deployments/{service.deployment('tables')['id']}/create_flow_run"
    rebound = f"{REBOUND}:{port}"
    others = [
        *({"Origin": o} for o in [f"http://127.0.0.1:{port + 1}", "http://127.0.0.1", f"http://{rebound}", "null"]),
        {"Host": rebound, "Origin": f"http://{rebound}", "Sec-Fetch-Site": "same-origin"},
        {"Host": f"localhost.{rebound}"},
        {"Sec-Fetch-Site": "same-site"},
        {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"},
    ]
    for headers in others:
        for kind in ("application/json", "text/plain", "application/x-www-form-urlencoded"):
            assert status(port, start, headers | {"Content-Type": kind}, a_run_named("other")) == 403, headers
        assert status(port, "/api/health", headers) == 403, headers
    for host in (f"127.0.0.1:{port}", f"localhost:{port}", "localhost:8000"):  # the last, through a tunnel
        own = {"Host": host, "Origin": f"http://{host}", "Sec-Fetch-Site": "same-origin"}
        assert status(port, start, own | {"Content-Type": "application/json"}, a_run_named("own")) == 201
    names = [run["name"] for run in service.flow_runs("tables")]
    assert names.count("own") == 3 and "other" not in names

    events = {"uri": f"ws://127.0.0.1:{port}/api/events/in", "subprotocols": ["prefect"], "proxy": None}
    with connect(**events, origin=f"http://127.0.0.1:{port}"):
        pass
    with pytest.raises(InvalidStatus, match="403"), connect(**events, origin=f"http://127.0.0.1:{port + 1}"):
        pass

    from_elsewhere = {"Sec-Fetch-Site": "cross-site", "Accept": "text/html"}
    assert status(port, "/v2/runs", from_elsewhere | {"Sec-Fetch-Dest": "document"}) == 200  # a link in a mail
    assert status(port, "/v2/runs", from_elsewhere | {"Sec-Fetch-Dest": "iframe"}) == 403


@needs_chromium
def test_a_page_from_another_origin_cannot_start_a_run(service):
    start = f"{service.url}/deployments/{service.deployment('tables')['id']}/create_flow_run"
    page = f"""<iframe name="sink"></iframe>
<form method="post" enctype="text/plain" target="sink" action="{start}"></form>
<script type="module">
const body = {a_run_named("page")!r}, seen = [];
const post = options => fetch("{start}", {{method: "POST", body, ...options}}).then(r => r.type, () => "refused");
seen.push(await post({{headers: {{"Content-Type": "application/json"}}}}));
seen.push(await post({{mode: "no-cors"}}), await post({{mode: "no-cors", body: new Blob([body])}}));
await new Promise(done => {{ document.querySelector("iframe").onload = done; document.forms[0].submit(); }});
const socket = new WebSocket("ws://127.0.0.1:{service.port}/api/events/in", "prefect");
seen.push(await new Promise(done => {{ socket.onopen = () => done("open"); socket.onerror = () => done("refused"); }}));
fetch("/", {{method: "POST", body: seen.join(" ")}});
</script>"""
    before = len(service.flow_runs("tables"))
    with visited(page) as reports:
        assert wait_for(lambda: reports) == ["refused opaque opaque refused"]  # opaque: sent, and answered
    assert len(service.flow_runs("tables")) == before
    assert "answers only its own UI" in rendered(f"http://{REBOUND}:{service.port}/")


def first_link(service):
    return re.search(r"View at (\S+)", (service.folder / "serve.log").read_text())[1]


def test_links_lead_to_the_ui_in_use(service):
    ui = f"http://127.0.0.1:{service.port}/v2"
    assert f"Prefect UI: {ui}\n" in (service.folder / "serve.log").read_text()
    assert first_link(service).startswith(f"{ui}/runs/flow-run/")


@needs_chromium
@pytest.mark.parametrize("host", ["127.0.0.1", "localhost"])
def test_a_link_opens_its_run_in_a_browser(service, host):
    link = first_link(service)
    run = service.api(f"flow_runs/{link.rsplit('/', 1)[1]}", method="GET")
    assert run["name"] in rendered(link.replace("127.0.0.1", host))


def test_of_the_runs_missed_in_an_outage_one_goes_ahead(service):
    deployment, yesterday = service.deployment("nightly")["id"], datetime.now(UTC) - timedelta(days=1)
    hourly = {"rrule": f"DTSTART:{yesterday:%Y%m%dT%H%M%S}\nRRULE:FREQ=HOURLY;COUNT=24"}
    (schedule,) = service.api(f"deployments/{deployment}/schedules", [{"schedule": hourly, "active": True}])
    before = {run["id"] for run in service.flow_runs("nightly")}
    since = (yesterday - timedelta(hours=1)).isoformat()
    service.api(f"deployments/{deployment}/schedule", {"start_time": since, "min_runs": 24})
    asked_for = service.api(f"deployments/{deployment}/create_flow_run")["id"]

    def ended():
        runs = [run for run in service.flow_runs("nightly") if run["id"] not in before]
        return runs if all(run["state_type"] in ("COMPLETED", "CANCELLED") for run in runs) else None

    states = {run["id"]: run["state_name"] for run in wait_for(ended)}
    service.api(f"deployments/{deployment}/schedules/{schedule['id']}", method="DELETE")
    assert states.pop(asked_for) == "Skipped"
    assert sorted(states.values()) == ["Missed"] * 23 + ["Skipped"]


def test_a_restart_keeps_schedules_and_history_prunes_if_asked_and_makes_tables_on_demand(service):
    before = {run["id"] for run in service.api("flow_runs/filter") if run["state_type"] == "COMPLETED"}
    service.stop()
    assert len(service.runs("nightly")) == 2  # nothing is pruned unasked
    latest = service.runs("nightly").run_id.max()
    service.start("--keep", "1")
    wait_for(lambda: service.runs("nightly").run_id.tolist() == [latest])
    assert before and before <= {run["id"] for run in service.api("flow_runs/filter")}
    assert [s["schedule"]["cron"] for s in service.deployment("nightly")["schedules"]] == ["* * * * * */15"]
    parameters = {"systems": ["strawbale-b"], "speeds": [130], "options": {"spacings": 60, "stories_above": 0}}
    service.api(f"deployments/{service.deployment('tables')['id']}/create_flow_run", {"parameters": parameters})
    wait_for(lambda: len(service.runs("wind table")))
    assert bracewise.sql("FROM bracing_tables", db=service.db).length_ft.tolist() == [7.8]


def test_a_passing_fault_is_retried_and_bad_input_is_not(service):
    script = f"""
import bracewise
from bracewise.stations import climate
calls, real = [], climate.build_climate
def flaky(*arguments):
    calls.append(1)
    if len(calls) == 1:
        raise OSError("the share is down")
    if len(calls) > 2:
        raise bracewise.InputError("bad")
    return real(*arguments)
climate.build_climate = flaky
for _ in range(2):
    try:
        bracewise.run({str(service.folder / "study.toml")!r})
    except bracewise.InputError:
        print(len(calls))"""
    result = subprocess.run([sys.executable, "-c", script], env=service.environment, capture_output=True, text=True)
    assert result.stdout == "3\n" and bracewise.runs().status.tolist() == ["failed", "completed"]


def test_a_disk_fault_that_duckdb_raises_is_retried(service):
    script = f"""
import resource, signal, bracewise
from bracewise.outputs import store
signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
faults, real, limits = [], store.record, resource.getrlimit(resource.RLIMIT_FSIZE)
def on_a_disk_that_is_full_once(*arguments):
    resource.setrlimit(resource.RLIMIT_FSIZE, limits if faults else (100, limits[1]))
    try:
        return real(*arguments)
    except Exception as error:
        faults.append(error)
        raise
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
store.record = on_a_disk_that_is_full_once
bracewise.run({str(service.folder / "study.toml")!r})
print(len(faults), faults)"""
    result = subprocess.run([sys.executable, "-c", script], env=service.environment, capture_output=True, text=True)
    assert result.stdout.startswith("1 ") and "File too large" in result.stdout, result.stderr
    assert bracewise.runs().status.tolist() == ["completed"]


def test_a_disk_fault_in_reading_the_database_is_retried(service):
    script = f"""
import duckdb, errno, os, bracewise
from bracewise.flows.prefect_flows import scheduled_study
study = {str(service.folder / "study.toml")!r}
bracewise.run(study, prefect=False)
faults, real = [duckdb.IOException("Could not read from file: " + os.strerror(errno.EIO))], duckdb.connect
def connect(*arguments, **options):
    if faults:
        raise faults.pop()
    return real(*arguments, **options)
duckdb.connect = connect
print(scheduled_study(study, "bracewise.duckdb", return_state=True).name, faults)"""
    result = subprocess.run([sys.executable, "-c", script], env=service.environment, capture_output=True, text=True)
    assert result.stdout == "Skipped []\n" and "Retry 1/2" in result.stderr, result.stderr


def assert_same_numbers(runs):
    for view in ("wind_fits", "wall_failure", "wall_demand", "trials"):
        assert set(bracewise.sql(f"SELECT * EXCLUDE (run_id), count(*) AS copies FROM {view} GROUP BY ALL").copies) == {
            runs
        }


def test_a_temporary_server_and_a_local_cluster_give_the_direct_runs_numbers(service):
    command = ["run", str(service.folder / "study.toml"), "--trials", "2500000"]
    assert cli(*command).returncode == 0
    for option in ("--prefect", "--dask=2"):
        with subprocess.Popen([*BRACEWISE, *command, option], stderr=subprocess.PIPE, text=True) as run:
            port = int(re.fullmatch(r"Starting temporary server on .*:(\d+)/api\n", run.stderr.readline())[1])
            run.stderr.readline()  # the flow has begun
            assert [status(port, "/api/health", headers) for headers in ({}, {"Origin": "null"})] == [200, 403]
            log = run.stderr.read()
        assert run.returncode == 0 and "Task run 'climate" in log, log
        assert not re.search(r"temporary server|View at|INFO    \| distributed|Traceback", log), log
        with pytest.raises(OSError):
            socket.create_connection(("127.0.0.1", port))
    assert_same_numbers(3)


@contextmanager
def workers(count):
    from distributed import Client, LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with LocalCluster(n_workers=count, **options) as cluster, Client(cluster) as client:
        yield client


def test_dask_gives_the_same_numbers_when_a_worker_is_killed(service):
    command = ["run", str(service.folder / "study.toml"), "--trials", "12000000", "--threads", "1"]
    assert cli(*command).returncode == 0
    with workers(2) as client:
        pids = client.run(os.getpid)
        with subprocess.Popen(
            [*BRACEWISE, *command, "--dask", client.scheduler.address], env=service.environment
        ) as run:
            busy = wait_for(lambda: [worker for worker, tasks in client.processing().items() if tasks])
            os.kill(pids[busy[0]], signal.SIGKILL)
            assert run.wait(200) == 0
        # On another machine they could not reach this loopback server, so they must do without it.
        assert not any(client.run(lambda: "prefect.task_engine" in sys.modules).values())
        assert_same_numbers(2)
        Path("built.toml").write_text(AS_BUILT)
        command = ["run", "built.toml", "--db", "built.duckdb"]
        assert cli(*command).returncode == 0
        subprocess.run([*BRACEWISE, *command, "--dask", client.scheduler.address], env=service.environment, check=True)
    for view in ("house_verdicts", "wall_failure", "wall_demand", "fragility"):
        copies = bracewise.sql(f"SELECT * EXCLUDE (run_id), count(*) AS n FROM {view} GROUP BY ALL", db="built.duckdb")
        assert set(copies.n) == {2}


def test_a_worker_with_other_code_is_refused_whenever_it_joins(service, tmp_path):
    other = service.environment | with_other_code(tmp_path / "other")
    with workers(0) as client, ExitStack() as started:
        scheduler = client.scheduler.address
        command = [*BRACEWISE, "run", str(service.folder / "study.toml"), "--dask", scheduler]
        run = subprocess.Popen(command, env=service.environment, stderr=subprocess.PIPE, text=True)
        started.callback(run.kill)
        wait_for(lambda: client.cluster.scheduler.tasks or run.poll() is not None)
        worker = ["-m", "dask", "worker", scheduler, "--host", "127.0.0.1", "--no-nanny", "--no-dashboard"]
        started.callback(subprocess.Popen([sys.executable, *worker], env=other).kill)
        late = run.communicate(timeout=200)[1]
        assert run.returncode == 2 and "a Dask worker has Bracewise " in late.splitlines()[-1], late
        early = subprocess.run(command, env=service.environment, capture_output=True, text=True)
        (address,) = client.nthreads()
    assert early.returncode == 2 and early.stderr.count("\n") == 1, early.stderr
    assert f"worker at {address} has Bracewise " in early.stderr and f"this is {code_version()}." in early.stderr
    assert bracewise.runs().status.tolist() == ["failed"]
