"""Times the dashboard on a real server: for one person, then for many while a plan is being made.

python -m tests.benchmarks.dashboard SITE_FOLDER [--people 20] [--seconds 30] [--pause 1]
"""

import argparse
import html
import re
import statistics
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tests.installation import Installation, wait_for
from tests.visitor import Visitor, first_visitor

MONDAY, SECOND_MONDAY = "2027-01-04", "2027-01-11"
SITE = "/sites/1/"


def timed(visitor, url):
    started = time.perf_counter()
    response = visitor.get(url, allow_redirects=False)
    assert response.status_code == 200, f"{url}: {response.status_code}"
    return time.perf_counter() - started, response.text


def look(visitor):
    """The seconds of each request that a browser makes to show the week: the page, the map and a round."""
    seconds, page = timed(visitor, SITE)
    map_url, round_url = map(html.unescape, re.findall(r'data-url="([^"]+)"', page))
    date, reader = re.search(r'href="#([\d-]+)/([^"]+)"', page).groups()
    return [seconds, timed(visitor, map_url)[0], timed(visitor, f"{round_url}&date={date}&reader={reader}")[0]]


def keep_looking(visitor, seconds, pause):
    looks, deadline = [], time.monotonic() + seconds
    while time.monotonic() < deadline:
        looks.append(look(visitor))
        time.sleep(pause)
    return looks


def alone(visitor):
    # Signing in has shown the plan's first week already, so that one is cached.
    first = timed(visitor, f"{SITE}?week={SECOND_MONDAY}")[0]
    print(f"Week page, a week's first view: {first:.3f} s")
    for name, url in [
        ("Week page", SITE),
        ("Coverage", f"{SITE}week/instruments/"),
        ("Search", f"{SITE}week/instruments/?q=1"),
    ]:
        print(f"{name}, median of 20 views: {statistics.median(timed(visitor, url)[0] for _ in range(20)):.3f} s")


def together(planner, people, seconds, pause):
    job = planner.post(f"{SITE}plan/", data={"start": MONDAY, "seconds": 3600, "aim": "distance"}).url
    wait_for(lambda: planner.get(f"{job}status/").json()["chart"]["points"], "the search")
    with ThreadPoolExecutor(len(people)) as pool:
        looks = [one for each in pool.map(lambda person: keep_looking(person, seconds, pause), people) for one in each]
    solving = planner.get(f"{job}status/").json()["active"]
    planner.post(f"{job}stop/")
    when = "during a solve" if solving else "but the solve ended early"
    print(f"{len(people)} people, {pause:g} s between looks, {when}: {3 * len(looks)} requests, no error")
    summarise("week page", [one[0] for one in looks])
    summarise("page, map and round together", [sum(one) for one in looks])


def summarise(name, times):
    median, slow = statistics.median(times), statistics.quantiles(times, n=20)[-1]
    print(f"  {name}: median {median:.3f} s, 95th percentile {slow:.3f} s")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--people", type=int, default=20)
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--pause", type=float, default=1)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as home, Installation(Path(home)) as installation:
        installation.run("import", "Site", options.folder.resolve())
        installation.run("plan", "Site", "--start", MONDAY, "--weeks", 2, "--seconds", 5, "--publish")
        server, address = installation.serve()
        try:
            planner = first_visitor(server, address)
            server.says("is ready")
            alone(planner)
            login = server.says(r"Username: (\S+)\s+Password: (\S+)").groups()
            together(planner, [Visitor(address, *login) for _ in range(options.people)], options.seconds, options.pause)
        finally:
            server.stop()


if __name__ == "__main__":
    main()
