"""Records what a released binary stores, answers and offers, as fixtures for the tests in the folder above.

    .ci/with-postgres.sh python3 tests/release/record/main.py RELEASED_BINARY

The fixtures go to tests/release/fixtures/VERSION. Those of a release are written once, and never edited.
"""

import json
import os
import sqlite3
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

import history
from service import Service

SUBCOMMANDS = ["serve", "worker", "solve", "evaluate", "bench"]


def output(*command: str | Path) -> str:
    return subprocess.check_output(command, text=True, env={"PATH": os.environ["PATH"]})


def dump_sqlite(file: Path) -> str:
    # The tables come in the order of their names, so a row may precede the one that it refers to.
    return "\n".join(["PRAGMA foreign_keys = OFF;", *sqlite3.connect(file).iterdump()]) + "\n"


def dump_postgres(url: str) -> str:
    lines = output("pg_dump", "--inserts", "--no-owner", "--no-privileges", url).splitlines()
    # Lines that start with a backslash are for psql, which the tests do not use.
    return "".join(f"{line}\n" for line in lines if line and not line.startswith(("--", "\\")))


def record_store(binary: Path, url: str, dump: Callable[[], str], folder: Path) -> None:
    folder.mkdir()
    with Service(binary, url, workers=2) as service:
        history.run_jobs(service)

    with Service(binary, url, workers=0) as service:
        history.queue_jobs(service)
        (folder / "dump.sql").write_text(dump())
        history.save(history.read_everything(service), folder / "reads.jsonl")
        history.save(history.write_again(service), folder / "writes.jsonl")


def record_interface(binary: Path, url: str, folder: Path) -> None:
    with Service(binary, url, workers=0) as service:
        (folder / "openapi.yaml").write_text(service.call("GET", "/openapi.yaml"))
        (folder / "algorithms.json").write_text(json.dumps(service.call("GET", "/v1/algorithms")) + "\n")

    (folder / "help").mkdir()
    (folder / "help/arcroute.txt").write_text(output(binary, "--help"))
    for subcommand in SUBCOMMANDS:
        (folder / f"help/{subcommand}.txt").write_text(output(binary, subcommand, "--help"))


def main() -> None:
    binary = Path(sys.argv[1]).resolve()
    version = output(binary, "--version").split()[-1]
    folder = Path(__file__).parent.parent / "fixtures" / version
    folder.mkdir(parents=True)

    with TemporaryDirectory() as scratch:
        file = Path(scratch, "release.db")
        record_store(binary, f"sqlite://{file}", lambda: dump_sqlite(file), folder / "sqlite")
        record_interface(binary, f"sqlite://{file}", folder)

    url = os.environ["ARCROUTE_TEST_POSTGRES"] + "/postgres"
    record_store(binary, url, lambda: dump_postgres(url), folder / "postgres")


if __name__ == "__main__":
    main()
