"""Downloads, against a stand-in for NOAA on loopback."""

import os
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest
from support import cli, dly_year, study

import bracewise
from bracewise.stations import fetch

ID = "USW00099999"


def record(years):
    return "".join(
        dly_year(2000 + i, lambda m, d, i=i: 100 + (m == d == 3) * (120 + i * 37 % 90)) for i in range(years)
    ).encode()


@pytest.fixture
def noaa(monkeypatch):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.asked.append(self.path)
            fault = server.faults.pop(0) if server.faults else None
            body = b"<html>Down for maintenance</html>\n" if fault == "page" else server.files.get(self.path, b"")
            self.send_response(fault if isinstance(fault, int) else 200 if body else 404)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body[: 270 * 24] if fault == "cut" else body)

        def log_message(self, *_):
            pass

    server = HTTPServer(("127.0.0.1", 0), Handler)
    listing = f"{ID}  40.6508  -75.4492  118.9 PA TEST FIELD\n".encode()
    server.asked, server.faults, server.files = [], [], {f"/all/{ID}.dly": record(12), "/ghcnd-stations.txt": listing}
    threading.Thread(target=server.serve_forever, daemon=True).start()
    monkeypatch.setenv("BRACEWISE_NOAA_URL", f"http://127.0.0.1:{server.server_port}")
    monkeypatch.setattr(fetch, "cache_folder", lambda: Path("cache"))
    monkeypatch.setattr(fetch, "RETRY_DELAYS_S", (0, 0, 0))
    yield server
    server.shutdown()
    server.server_close()


def test_fetch_retries_then_uses_its_cache(noaa):
    noaa.faults = [503, "cut", "page"]
    path = Path(cli("fetch", ID).stdout.strip())
    assert path.read_bytes() == record(12) and len(noaa.asked) == 5
    assert cli("fetch", ID).returncode == 0 and len(noaa.asked) == 5
    noaa.faults = [500] * 4
    assert "Using the copy" in cli("fetch", ID, "--refresh").stderr and path.read_bytes() == record(12)


def test_fetch_names_each_failure(noaa):
    assert "NOAA has no USW00000001" in cli("fetch", "USW00000001").stderr and len(noaa.asked) == 1
    assert "not a GHCN-Daily station id" in cli("fetch", "../../etc").stderr and len(noaa.asked) == 1
    noaa.faults = [500] * 4
    result = cli("fetch", ID)
    assert result.returncode == 1 and "could not be downloaded" in result.stderr and not Path("cache").exists()


def test_a_study_that_names_an_id_stays_current(noaa):
    plan = study(climate={"stations": ID})
    assert bracewise.run(plan).stations[["name", "latitude_deg"]].to_numpy().tolist() == [["TEST FIELD", 40.6508]]
    noaa.files[f"/all/{ID}.dly"] = record(13)
    os.utime(f"cache/stations/{ID}.dly", (0, 0))
    assert bracewise.run(plan).wind_fits.query("drives").years.item() == 13


def test_a_busy_403_is_tried_again_but_a_401_is_not(noaa):
    noaa.faults = [403, 403]
    assert fetch.fetch_station(ID, []).read_bytes() == record(12)
    noaa.faults, noaa.asked = [401], []
    with pytest.raises(OSError, match="401"):
        fetch.fetch_station(ID, [], Path("other"))
    assert len(noaa.asked) == 1


HOURLY_PATH = f"/hourly/access/by-station/GHCNh_{ID}_por.psv"
HOURLY = "STATION|DATE|temperature|wind_gust|wind_gust_Quality_Code|snow_depth\n" + "".join(
    f"{ID}|{2000 + i}-03-03T10:00:00|5|{22 + i * 37 % 9}|5|0\n" for i in range(400)
)


def test_the_hourly_record_is_fetched_by_its_prefix(noaa):
    noaa.files[HOURLY_PATH], noaa.faults = HOURLY.encode(), ["page", "cut"]
    assert Path(cli("fetch", f"ghcnh:{ID}").stdout.strip()).read_text() == HOURLY
    assert noaa.asked == [HOURLY_PATH] * 3


def test_a_huge_hourly_record_keeps_only_its_wind(noaa, monkeypatch):
    monkeypatch.setattr(fetch, "THIN_ABOVE_BYTES", 1000)
    noaa.files[HOURLY_PATH], noaa.faults = HOURLY.encode(), ["cut"]
    lines = fetch.fetch_station(f"GHCNh:{ID}", []).read_text().splitlines()
    assert lines[:2] == ["STATION|DATE|wind_gust|wind_gust_Quality_Code", f"{ID}|2000-03-03T10:00:00|22|5"]
    assert len(lines) == 401
