"""Fills a database as users would, and notes what the release then answers about it."""

import json
from pathlib import Path
from typing import Any

from inputs import PLAIN, TOO_FEW_VEHICLES, UPLOADS, Json
from service import Service, eventually, form

# The job that is left running has a tenant of its own, since its state changes as soon as its lease runs out.
VILLAGE = {"Authorization": "Bearer village"}
RETRIED_JOB = json.dumps({"instance": PLAIN, "max_iterations": 50}), {"Idempotency-Key": "monday"}


def upload(service: Service, name: str) -> Json:
    query, parts = UPLOADS[name]
    return service.exchange("POST", f"/v1/instances?{query}", *form(parts))


def submit(service: Service, **spec: Any) -> str:
    return str(service.call("POST", "/v1/jobs", json.dumps(spec))["id"])


def finish(service: Service, status: str = "succeeded", **spec: Any) -> str:
    job = service.call("POST", "/v1/jobs", json.dumps({"max_iterations": 200, **spec}), {"Prefer": "wait=100"})
    assert job["status"] == status, job
    return str(job["id"])


def run_jobs(service: Service) -> None:
    """Leaves jobs that ended in every way, and one that is running."""
    ids = {name: upload(service, name)["answer"]["body"]["id"] for name in UPLOADS}

    first = finish(service, instance_id=ids["plain"], seed=7, threads=2, priority=3, labels={"crew": "Süd"})
    finish(service, instance_id=ids["plain"], start_from={"job_id": first}, stall_s=60, target_cost=1)
    finish(service, instance_id=ids["weekly"])
    finish(service, instance_id=ids["turns"])
    finish(service, instance_id=ids["map"])
    finish(service, instance_id=ids["benchmark"], algorithm="rdg-maens", max_iterations=1, params={"cycles": 2})
    finish(service, "failed", instance=TOO_FEW_VEHICLES)

    front = finish(service, instance_id=ids["plain"], objective="cost_and_makespan", max_iterations=5000)
    assert len(service.call("GET", f"/v1/jobs/{front}/front")["points"]) > 1

    retried = service.call("POST", "/v1/jobs", *RETRIED_JOB)["id"]
    eventually(lambda: service.call("GET", f"/v1/jobs/{retried}")["status"] == "succeeded")

    finish(service, instance_id=ids["open"])
    service.call("DELETE", f"/v1/instances/{ids['open']}")

    cancelled = submit(service, instance_id=ids["plain"], time_limit_s=3000)
    eventually(lambda: service.call("GET", f"/v1/jobs/{cancelled}").get("best"))
    eventually(lambda: service.call("POST", f"/v1/jobs/{cancelled}/cancel")["status"] == "cancelled")

    running = service.call("POST", "/v1/jobs", json.dumps({"instance": PLAIN, "time_limit_s": 2}), VILLAGE)["id"]
    eventually(lambda: service.call("GET", f"/v1/jobs/{running}", headers=VILLAGE).get("best"))


def queue_jobs(service: Service) -> None:
    """Leaves jobs that no worker has seen."""
    ids = {instance.get("name"): instance["id"] for instance in service.call("GET", "/v1/instances")["items"]}

    submit(service, instance_id=ids["weekly"], max_iterations=200)
    submit(service, instance_id=ids["turns"], max_iterations=200)
    submit(service, instance=PLAIN, max_iterations=200, start_from={"plan": {"routes": [["ab", "bc"], ["fg"]]}})

    cancelled = submit(service, instance_id=ids["weekly"])
    service.call("POST", f"/v1/jobs/{cancelled}/cancel")


def paths_of_job(service: Service, job: Json) -> list[str]:
    path = f"/v1/jobs/{job['id']}"
    paths = [path, f"{path}/trace", f"{path}/front", f"{path}/solution"]
    if job["status"] != "queued":
        paths.append(f"{path}/events")
    if not job.get("best"):
        return paths

    for point in range(1, len(service.call("GET", f"{path}/front")["points"])):
        paths.append(f"{path}/solution?point={point}")

    # Only the plans on a map can be had in every format.
    if service.exchange("GET", f"{path}/solution?format=gpx")["answer"]["status"] == 200:
        for query in ["format=geojson", "format=gpx", "format=csv", "format=svg", "detail=services", "route=1"]:
            paths.append(f"{path}/solution?{query}")
    return paths


def read_everything(service: Service) -> list[Json]:
    paths = ["/v1/instances", "/v1/jobs", "/v1/jobs?status=cancelled"]
    for instance in service.call("GET", "/v1/instances")["items"]:
        paths += [f"/v1/instances/{instance['id']}", f"/v1/instances/{instance['id']}/network"]

    jobs = service.call("GET", "/v1/jobs")["items"]
    paths.append(f"/v1/jobs?limit=1&cursor={jobs[0]['id']}&instance_id={jobs[0]['instance_id']}")
    for job in jobs:
        paths += paths_of_job(service, job)

    exchanges = [service.exchange("GET", path) for path in paths]
    exchanges.append(service.exchange("POST", "/v1/jobs", *RETRIED_JOB))
    exchanges.append(service.exchange("GET", f"/v1/jobs/{jobs[0]['id']}", headers=VILLAGE))

    for job in jobs:
        if job.get("best"):
            plan = json.dumps(service.call("GET", f"/v1/jobs/{job['id']}/solution"))
            exchanges.append(service.exchange("POST", f"/v1/instances/{job['instance_id']}/evaluate", plan))
    return exchanges


def write_again(service: Service) -> list[Json]:
    """Requests that a later version must still take. Of their answers, only what cannot vary is kept."""
    exchanges = []
    for name in UPLOADS:
        exchange = upload(service, name)
        summary = exchange["answer"]["body"]
        exchange["answer"]["body"] = {field: summary[field] for field in ["nodes", "streets", "tasks"]}
        exchanges.append(exchange)

    # A refusal of the file, not of the query, shows that the format's name is known.
    for name in ["pbf", "xlsx", "pcarp"]:
        exchanges.append(service.exchange("POST", f"/v1/instances?format={name}", "not such a file"))

    jobs = service.call("GET", "/v1/jobs?status=succeeded")["items"]
    for job in jobs:
        spec = {**job["spec"], "instance_id": job["instance_id"]}
        exchange = service.exchange("POST", "/v1/jobs", json.dumps(spec))
        if exchange["answer"]["status"] == 202:
            exchange["answer"]["body"] = {"status": "queued", "spec": exchange["answer"]["body"]["spec"]}
            exchanges.append(exchange)

    oldest = jobs[-1]
    exchanges.append(service.exchange("POST", f"/v1/jobs/{oldest['id']}/cancel"))
    for path in [f"/v1/jobs/{oldest['id']}", f"/v1/instances/{oldest['instance_id']}"]:
        exchanges += [service.exchange("DELETE", path), service.exchange("GET", path)]
    return exchanges


def save(exchanges: list[Json], file: Path) -> None:
    """One exchange a line. The wording of an error and the look of a picture are free to change."""
    lines = []
    for exchange in exchanges:
        answer = exchange["answer"]
        if answer["status"] >= 400:
            answer["body"] = {"code": answer["body"]["code"]}
        if answer.get("type") == "image/svg+xml":
            del answer["body"]
        lines.append(json.dumps(exchange, ensure_ascii=False, separators=(",", ":")) + "\n")
    file.write_text("".join(lines))
