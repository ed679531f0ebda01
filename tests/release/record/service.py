"""A running arcroute, and requests to it in the form in which they are recorded."""

import json
import re
import subprocess
import time
import urllib.error
import urllib.request
from collections.abc import Callable
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Any, Self

from inputs import Json

# Each tenant's key is its name. The tests start the service with the same keys.
KEYS = "town:town,village:village"


def eventually(probe: Callable[[], Any]) -> Any:
    for _ in range(6000):
        if found := probe():
            return found
        time.sleep(0.02)
    raise TimeoutError("the condition never came true")


def parse(media_type: str, text: str) -> Any:
    if media_type.endswith("json"):
        return json.loads(text)
    if media_type == "text/event-stream":
        events = re.findall(r"id: (\d+)\nevent: (\w+)\ndata: (.*)\n", text)
        return [{"id": int(number), "event": kind, "data": json.loads(data)} for number, kind, data in events]
    return text


class Service:
    """It is killed at the end of a `with` block, as by a crash."""

    def __init__(self, binary: Path, database_url: str, workers: int) -> None:
        settings = {
            "DATABASE_URL": database_url,
            "ARCROUTE_LISTEN": "127.0.0.1:0",
            "ARCROUTE_API_KEYS": KEYS,
            "ARCROUTE_WORKERS": str(workers),
        }
        with NamedTemporaryFile() as log:
            self.process = subprocess.Popen([binary, "serve"], env=settings, stderr=log)
            self.url = eventually(lambda: re.search(r'listening on (http[^"]+)', Path(log.name).read_text()))[1]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.wait()

    def exchange(self, method: str, path: str, body: str = "", headers: Json | None = None) -> Json:
        """Sends a request, and returns it together with its answer."""
        headers = {"Authorization": "Bearer town", **(headers or {})}
        request = urllib.request.Request(self.url + path, body.encode() or None, headers, method=method)
        try:
            response = urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request)
        except urllib.error.HTTPError as refusal:
            response = refusal

        media_type = response.headers.get_content_type()
        answer = {"status": response.status, "type": media_type, "body": parse(media_type, response.read().decode())}
        if response.status == 204:
            answer = {"status": 204}
        return {"method": method, "path": path, "headers": headers, "body": body, "answer": answer}

    def call(self, method: str, path: str, body: str = "", headers: Json | None = None) -> Any:
        """Sends a request that must succeed, and returns the body of its answer."""
        answer = self.exchange(method, path, body, headers)["answer"]
        assert answer["status"] < 300, answer
        return answer.get("body")


def form(parts: dict[str, str]) -> tuple[str, Json]:
    """The body and the headers of a multipart upload."""
    body = ""
    for name, content in parts.items():
        body += f'--part\r\nContent-Disposition: form-data; name="{name}"\r\n\r\n{content}\r\n'
    return body + "--part--\r\n", {"Content-Type": "multipart/form-data; boundary=part"}
