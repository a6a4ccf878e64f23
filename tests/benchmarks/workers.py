"""One job on one Celery worker and on two, with a core each, through Redis.

python -m tests.benchmarks.workers SITE_FOLDER --redis-url URL [--seconds 30] [--runs 3]
"""

import argparse
import tempfile
import time
import uuid
from pathlib import Path

import redis

from tests.installation import Installation
from tests.visitor import first_visitor


def cost(visitor, seconds):
    response = visitor.post("/api/v1/sites/1/jobs/", json={"start": "2027-01-04", "seconds": seconds})
    assert response.ok, response.text
    while (job := visitor.get(response.headers["Location"]).json())["active"]:
        time.sleep(1)
    assert job["state"] == "done", job["reasons"]
    return job["progress"][-1]["value"]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--redis-url", required=True)
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--runs", type=int, default=3)
    options, prefix = parser.parse_args(), f"damrounds-benchmark-{uuid.uuid4().hex}:"
    variables = {"REDIS_URL": options.redis_url, "DAMROUNDS_REDIS_PREFIX": prefix, "DAMROUNDS_THREADS": "1"}
    with tempfile.TemporaryDirectory() as home, Installation(Path(home), **variables) as installation:
        installation.run("import", "Site", options.folder.resolve())
        visitor = first_visitor(*installation.serve("--web-only"))
        for count in 1, 2:
            installation.workers(1)
            print(f"{count} working:", [round(cost(visitor, options.seconds)) for _ in range(options.runs)], flush=True)
    with redis.Redis.from_url(options.redis_url) as server:
        for key in server.scan_iter(f"{prefix}*"):
            server.delete(key)


if __name__ == "__main__":
    main()
