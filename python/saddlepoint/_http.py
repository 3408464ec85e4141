"""Requests to a server, retried for as long as that is safe and may help."""

import http.client
import json
import random
import time
import urllib.error
import urllib.request
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ._reading import plain
from .errors import GameError, ServerError

RETRIED_STATUSES = {408, 429, 502, 503, 504}
LONGEST_PAUSE = 5.0


class KeepRequest(urllib.request.HTTPRedirectHandler):
    """A redirect would take the key to another host, and turn a POST into a GET."""

    def redirect_request(self, *_: Any) -> None:
        return None


@dataclass(frozen=True)
class Connection:
    url: str
    api_key: str | None = field(repr=False)
    timeout: float
    retry_seconds: float

    def send(
        self, method: str, path: str, body: bytes | None = None, headers: Mapping[str, str] | None = None
    ) -> bytes:
        """The caller sees to it that repeating the request does no harm."""
        sent = dict(headers or {})
        if self.api_key:
            sent["Authorization"] = f"Bearer {self.api_key}"
        request = urllib.request.Request(self.url + path, body, sent, method=method)
        give_up_at = None
        pause = 0.1
        while True:
            try:
                with urllib.request.build_opener(KeepRequest).open(request, timeout=self.timeout) as reply:
                    return reply.read()
            except urllib.error.HTTPError as refusal:
                error = self.error_of(refusal)
                if refusal.code not in RETRIED_STATUSES:
                    raise error from None
                asked = refusal.headers.get("Retry-After", "")
                pause = max(pause, float(asked)) if asked.isdigit() else pause
            except (OSError, http.client.HTTPException) as failure:
                error = ServerError(f"cannot reach {self.url}: {getattr(failure, 'reason', failure)}")
            give_up_at = give_up_at or time.monotonic() + self.retry_seconds
            if time.monotonic() + pause > give_up_at:
                raise error
            time.sleep(pause * random.Random().uniform(1, 1.25))
            pause = min(2 * pause, LONGEST_PAUSE)

    def get(self, path: str, headers: Mapping[str, str] | None = None) -> Any:
        return self.parsed(self.send("GET", path, None, headers))

    def post(self, path: str, body: Any, key: str) -> Any:
        content = body if isinstance(body, bytes) else json.dumps(body, default=plain).encode()
        return self.parsed(
            self.send("POST", path, content, {"Idempotency-Key": key, "Content-Type": "application/octet-stream"})
        )

    def parsed(self, content: bytes) -> Any:
        try:
            return json.loads(content)
        except ValueError:
            raise ServerError(f"{self.url} does not answer as a Saddlepoint server does") from None

    def error_of(self, refusal: urllib.error.HTTPError) -> Exception:
        try:
            with refusal:
                problem = json.load(refusal)
            if problem.get("errors"):
                return GameError((fault["at"], fault["message"]) for fault in problem["errors"])
            return ServerError(problem["detail"], refusal.code, problem["code"])
        except (ValueError, KeyError, TypeError, AttributeError, OSError, http.client.HTTPException):
            return ServerError(f"{self.url} answered {refusal.code} {refusal.reason}", refusal.code)
