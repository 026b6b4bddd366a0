#!/usr/bin/env python3
"""Posts a request file and prints the motion's duration, with the standard library alone.

python3 examples/client.py http://localhost:8080/v1/retime examples/pick_and_place.json
"""

import json
import pathlib
import sys
import time
import urllib.error
import urllib.request
from typing import Any

ATTEMPTS = 3


class Refused(Exception):
    """The server answered with a problem document."""


def retime(url: str, request: bytes, attempts: int = ATTEMPTS) -> Any:
    """The result. Requests change nothing on the server, so a busy one is simply asked again."""
    try:
        with urllib.request.urlopen(url, request, timeout=90) as response:
            return json.load(response)
    except urllib.error.HTTPError as error:
        if error.code == 503 and attempts > 1:
            time.sleep(int(error.headers.get("Retry-After", 1)))
            return retime(url, request, attempts - 1)
        raise Refused(f"status {error.code}: {json.load(error)['detail']}") from None


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(f"usage: {sys.argv[0]} URL FILE")
    try:
        result = retime(sys.argv[1], pathlib.Path(sys.argv[2]).read_bytes())
    except (Refused, OSError, ValueError) as error:
        sys.exit(str(error))
    for warning in result["warnings"]:
        print(f"warning: {warning['detail']}", file=sys.stderr)
    print(f"{result['duration']:.6f} s, guarantee: {result['guarantee']}")


if __name__ == "__main__":
    main()
