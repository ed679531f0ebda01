#!/usr/bin/env python3
"""Uploads a network, submits a job, follows it and saves the plan. It needs only Python 3.9.

    examples/client.py examples/town.json plan.json [SECONDS]

ARCROUTE_URL says where the service is, and ARCROUTE_KEY holds the key if it needs one.
"""

from __future__ import annotations

import json
import os
import sys
import time
from collections.abc import Iterator
from http.client import HTTPException, HTTPResponse
from pathlib import Path
from typing import Any
from urllib.error import HTTPError
from urllib.request import Request, urlopen

API = os.environ.get("ARCROUTE_URL", "http://127.0.0.1:8080") + "/v1"
RETRIES = 60


def call(path: str, body: bytes | None = None, after: str = "") -> HTTPResponse:
    headers = {"Authorization": "Bearer " + os.environ.get("ARCROUTE_KEY", ""), "Last-Event-ID": after}
    try:
        # The service sends a keep-alive every 15 s, so a longer silence is a dead connection.
        response: HTTPResponse = urlopen(Request(API + path, body, headers), timeout=60)
    except HTTPError as error:
        if error.code < 500 and error.code != 429:
            sys.exit(json.load(error)["detail"])
        raise
    return response


def follow(job: str) -> Iterator[tuple[str, Any]]:
    """Yields each event's kind and data, and resumes from the last one if the stream breaks."""
    last, failures = "", 0
    while failures < RETRIES:
        try:
            event: dict[str, str] = {}
            for line in call(f"/jobs/{job}/events", after=last):
                name, _, value = line.decode(errors="replace").rstrip("\n").partition(": ")
                event[name] = value
                if line == b"\n" and "data" in event:
                    last, failures = event["id"], 0
                    yield event["event"], json.loads(event.pop("data"))
        except (OSError, HTTPException):
            pass
        print("reconnecting", file=sys.stderr, flush=True)
        failures += 1
        time.sleep(1)
    sys.exit("the service cannot be reached")


def main(network: str, plan: str, seconds: str = "3") -> None:
    instance = json.load(call("/instances", Path(network).read_bytes()))
    spec = {"instance_id": instance["id"], "time_limit_s": float(seconds)}
    job = json.load(call("/jobs", json.dumps(spec).encode()))["id"]
    for kind, data in follow(job):
        if kind == "solution":
            print("cost", data["cost"], flush=True)
        if kind == "done":
            break
    if data["error"]:
        sys.exit(data["error"])
    Path(plan).write_bytes(call(f"/jobs/{job}/solution").read())
    print("saved", plan)


if __name__ == "__main__":
    if len(sys.argv) not in (3, 4):
        sys.exit(__doc__)
    main(*sys.argv[1:])
