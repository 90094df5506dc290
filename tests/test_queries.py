"""Users' SQL reads anything and writes nothing."""

import shutil
from pathlib import Path

import duckdb
import pytest
from support import cli, study

import bracewise

COPY = "WITH c AS (COPY (SELECT 1) TO 'mine.csv')"
QUOTED = f"{COPY} SELECT 1".replace("'", "''")
LOG = "enable_logging(storage = 'file', storage_path = 'log')"
SERIALIZED = f"json_execute_serialized_sql(json_serialize_sql('{QUOTED}'))"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("queries")
    bracewise.run(study(), db=folder / "bracewise.duckdb")
    (folder / "mine.csv").write_text("wall,copy\nwest,1\neast,2\n")
    with duckdb.connect(folder / "bracewise.duckdb") as connection:
        connection.execute(f"COPY (FROM '{folder}/mine.csv') TO '{folder}/mine.parquet'")
        connection.execute(f"CREATE MACRO logged() AS TABLE FROM {LOG}; CREATE MACRO twice(x) AS 2 * x")
        connection.execute(f'CREATE VIEW inner_view AS FROM {SERIALIZED}; CREATE VIEW "My view" AS FROM inner_view')
        connection.execute("CREATE SEQUENCE counter")
    return folder


@pytest.fixture(autouse=True)
def _no_file_changes(folder, _in_a_scratch_folder):
    def files():
        return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}

    shutil.copytree(folder, ".", dirs_exist_ok=True)
    before = files()
    yield
    assert files() == before


@pytest.mark.parametrize(
    "query",
    [
        f"{COPY} SELECT 1",
        f"{COPY} FROM 'mine.csv'",
        "WITH c AS (COPY (FROM 'mine.parquet') TO 'mine.parquet') SELECT 1",
        "WITH c AS (COPY runs TO 'bracewise.duckdb' (FORMAT csv)) SELECT 1",
        "WITH c AS (COPY runs TO 'parts' (PARTITION_BY study)) FROM c",
        "WITH c AS (DELETE FROM _bracewise.runs RETURNING *) FROM c",
        f"{COPY} PIVOT runs ON study",
        f"{COPY} PIVOT runs ON study IN ('a')",
        "WITH c AS (/* é */ CoPy/**/(SELECT 'é') TO 'new.csv') FROM (PIVOT 'mine.csv' ON wall)",
        "COPY (PIVOT runs ON study) TO 'mine.csv'",
        "CREATE TEMP TABLE t AS PIVOT runs ON study",
        f"PIVOT (SELECT 1 AS a FROM {LOG}) ON a",
        "PIVOT (SELECT 1 AS a FROM logged()) ON a",
        'PIVOT (SELECT 1 AS a FROM main."My view") ON a',
        "PIVOT (SELECT 1 AS a FROM query_table('inner' || '_view')) ON a",
        f"PIVOT runs ON study IN (SELECT 'a' FROM {SERIALIZED})",
        f"FROM query('{QUOTED}')",
        "FROM query('FROM inner' || '_view')",
        "FROM query(if(current_query() LIKE 'EXPLAIN%', 'SELECT 1', 'FROM inner' || '_view'))",
        f"FROM {SERIALIZED}",
        f"SUMMARIZE FROM {SERIALIZED}",
        f"SELECT (SELECT count(*) FROM system.main.{LOG})",
        'FROM "My view"',
        "FROM logged()",
        "FROM enable_profiling(format = 'json', save_location = 'profile.json')",
        "FROM checkpoint()",
        "FROM force_checkpoint()",
        "SELECT nextval('counter')",
        f"CALL {LOG}",
        "EXPLAIN ANALYZE COPY runs TO 'mine.csv'",
        "COPY runs TO 'bracewise.duckdb'",
        "EXPORT DATABASE 'dump'",
        "ATTACH 'new.duckdb' (READ_WRITE)",
        "SET log_query_path = 'mine.csv'",
        "PRAGMA profiling_output = 'profile.json'",
        "CHECKPOINT",
        "DROP VIEW runs",
        "SELECT 1; COPY runs TO 'mine.csv'",
        "PIVOT runs ON study; COPY runs TO 'mine.csv'",
        "FROM 'missing.csv'",
        "SELEC 1",
        "-- nothing",
    ],
)
def test_refused(query):
    result = cli("sql", "--", query)
    assert result.returncode == 2 and result.stderr.startswith("error: ")


@pytest.mark.parametrize(
    ("query", "parameters", "rows"),
    [
        ("SELECT sum(copy) FROM 'mine.csv' JOIN wall_demand USING (wall)", [], [[3]]),
        ("SELECT sum(copy) FROM '*.parquet';", [], [[3]]),
        ("SELECT twice(copy) FROM read_csv(?) WHERE wall = ?", ["{here}/mine.csv", "east"], [[4]]),
        ("PIVOT 'mine.csv' ON wall USING sum(\"copy\")", [], [[2, 1]]),
        ("PIVOT 'mine.csv' ON wall IN ('west') USING sum(copy)", [], [[1]]),
        ("/* copy */ WITH w AS (SELECT story FROM wall_demand) FROM (PIVOT w ON story USING count(*));", [], [[4]]),
        ("UNPIVOT (SELECT 1 AS a) ON a", [], [["a", 1]]),
        ("SELECT 'COPY runs TO x; checkpoint()' AS checkpoint -- é", [], [["COPY runs TO x; checkpoint()"]]),
        ("FROM query('SELECT count(*) FROM runs')", [], [[1]]),
        ("SELECT column_name FROM (DESCRIBE 'mine.csv')", [], [["wall"], ["copy"]]),
        ("SELECT max FROM (SUMMARIZE 'mine.csv')", [], [["west"], ["2"]]),
        ("SELECT i FROM runs, range(seed, seed + 1) t(i) WHERE i = seed AND now() > '2000-01-01' LIMIT 0", [], []),
    ],
)
def test_answered(query, parameters, rows):
    parameters = [each.format(here=Path.cwd()) for each in parameters]
    assert bracewise.sql(query, parameters).to_numpy().tolist() == rows


@pytest.mark.parametrize("query", ["DESCRIBE runs", "SHOW TABLES", "SHOW ALL TABLES", "SUMMARIZE runs"])
def test_the_database_describes_itself(query):
    assert "run" in cli("sql", query).stdout


def test_an_error_quotes_the_query_as_typed():
    line, caret = cli("sql", "SELECT nothing_here FROM runs").stderr.splitlines()[-2:]
    assert line == "LINE 1: SELECT nothing_here FROM runs" and caret.index("^") == line.index("nothing")
