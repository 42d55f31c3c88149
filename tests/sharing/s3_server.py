"""Runs moto's S3 on loopback until stdin closes, with one bucket `lab`, and prints its port.

It adds a line to `requests` for each request. While a file `hold` exists, it leaves the parts
of an upload unanswered.
"""

import sys
import threading
from collections.abc import Iterable
from pathlib import Path
from wsgiref.types import StartResponse, WSGIEnvironment

from moto.moto_server.werkzeug_app import MotoRequestHandler, create_backend_app
from werkzeug.serving import make_server

s3 = create_backend_app("s3")


def observed(request: WSGIEnvironment, respond: StartResponse) -> Iterable[bytes]:
    line = "{REQUEST_METHOD} {PATH_INFO}?{QUERY_STRING}\n".format(**request)
    with open("requests", "a", encoding="utf-8") as requests:
        requests.write(line)
    if "partNumber" in line and Path("hold").exists():
        threading.Event().wait()
    return s3(request, respond)


def main() -> None:
    assert s3.test_client().put("/lab").status_code == 200
    server = make_server(
        "127.0.0.1", 0, observed, threaded=True, request_handler=MotoRequestHandler
    )
    threading.Thread(target=server.serve_forever, daemon=True).start()
    print(server.port, flush=True)
    sys.stdin.read()


if __name__ == "__main__":
    main()
