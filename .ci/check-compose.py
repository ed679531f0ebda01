"""Has Compose validate its file, and then runs a job on the processes that the file describes.

    .ci/with-postgres.sh python3 .ci/check-compose.py ARCROUTE

It needs no Docker engine. The API and a worker run on loopback, with the commands, variables and health checks
that Compose resolved, on a Postgres that asks for an awkward password.
"""

import json
import os
import re
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Any

import yaml

ROOT = Path(__file__).parent.parent
BINARY = Path(sys.argv[1]).resolve()
SERVER = os.environ["ARCROUTE_TEST_POSTGRES"]
PASSWORD = """a/b#c@d $HOME ${e} %2F?f:'g" \\é"""

Service = dict[str, Any]


def resolve_services() -> dict[str, Service]:
    variables = {"PATH": os.environ["PATH"], "LC_ALL": "C.UTF-8", "POSTGRES_PASSWORD": PASSWORD}
    with NamedTemporaryFile() as no_settings:
        command = ["docker-compose", "--env-file", no_settings.name, "config"]
        text = subprocess.check_output(command, cwd=ROOT, env=variables, text=True)

    # Compose prints a file that it could read again, so each $ is doubled.
    services: dict[str, Service] = yaml.safe_load(text.replace("$$", "$"))["services"]
    return services


def prepare_postgres(variables: dict[str, str]) -> None:
    """Does what the postgres image does on its first start."""
    user = variables["POSTGRES_USER"]
    script = f"ALTER ROLE {user} PASSWORD :'password'; CREATE DATABASE {user}; SHOW hba_file;"
    psql = ["psql", f"{SERVER}/postgres", "-qAtX", "-v", "ON_ERROR_STOP=1"]
    password = f"password={variables['POSTGRES_PASSWORD']}"
    rules = subprocess.check_output([*psql, "-v", password], input=script, text=True).strip()

    Path(rules).write_text("host all all all scram-sha-256\n")
    subprocess.run(["sh", "-c", os.environ["ARCROUTE_TEST_PG_CTL"] + " restart"], check=True)


def on_loopback(service: Service) -> dict[str, str]:
    variables = {**service["environment"], "ARCROUTE_LISTEN": "127.0.0.1:0"}
    if "ARCROUTE_MONITOR_LISTEN" in variables:
        variables["ARCROUTE_MONITOR_LISTEN"] = "127.0.0.1:0"

    address = SERVER.split("@")[1]
    variables["DATABASE_URL"], count = re.subn("@postgres/", f"@{address}/", variables["DATABASE_URL"])
    assert count == 1, "DATABASE_URL does not name the postgres service"
    return variables


@contextmanager
def running(service: Service) -> Iterator[str]:
    """Starts a service, passes its health check, and gives its address."""
    with NamedTemporaryFile() as log:
        process = subprocess.Popen([BINARY, *service["command"]], env=on_loopback(service), stderr=log)
        try:
            while not (listening := re.search(r'listening on (http[^"]+)', Path(log.name).read_text())):
                assert process.poll() is None, Path(log.name).read_text()
                time.sleep(0.02)

            check = [re.sub(r"http://127\.0\.0\.1:\d+", listening[1], word) for word in service["healthcheck"]["test"]]
            subprocess.check_output(check[1:], env={"PATH": os.environ["PATH"]})
            yield listening[1]
        finally:
            process.terminate()
            process.wait()


def main() -> None:
    services = resolve_services()
    assert services["postgres"]["environment"]["POSTGRES_PASSWORD"] == PASSWORD
    prepare_postgres(services["postgres"]["environment"])

    wrong = {**on_loopback(services["worker"]), "PGPASSWORD": "wrong"}
    refused = subprocess.run([BINARY, "worker"], env=wrong, capture_output=True, text=True, timeout=120, check=False)
    assert "password authentication failed" in refused.stderr, refused.stderr

    with running(services["api"]) as api, running(services["worker"]):
        spec = {"instance": json.loads((ROOT / "examples/town.json").read_text()), "max_iterations": 100}
        submit = ["curl", "--silent", "--noproxy", "*", "-H", "Prefer: wait=120", "--data", "@-", f"{api}/v1/jobs"]
        job = json.loads(subprocess.check_output(submit, input=json.dumps(spec), text=True))
        assert job["status"] == "succeeded", job

    print("Compose accepts the file, and its API and worker ran a job")


if __name__ == "__main__":
    main()
