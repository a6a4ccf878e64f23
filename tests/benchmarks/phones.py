"""Opens a long round on a phone with no signal, then has many phones send a day's entries at once.

python -m tests.benchmarks.phones SITE_FOLDER [--phones 20] [--entries 150] [--database-url URL]

The long round comes of 11-hour shifts. The database, if one is named, must be empty.
Exits 1 if an entry is lost or doubled.
"""

import argparse
import datetime as dt
import statistics
import sys
import tempfile
import time
import uuid
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from random import Random

from playwright.sync_api import expect, sync_playwright
from pypdf import PdfReader

from tests.benchmarks.dashboard import SITE
from tests.benchmarks.site_tables import read_csv, write_csv
from tests.browser.phone import Phone
from tests.installation import Installation
from tests.visitor import Visitor

BATCH = 50  # as static/js/field/sync.js sends them
WHEN_SHOWN = """new MutationObserver(() => {
    if (!document.querySelector("#screen [data-part=next]")) return;
    requestAnimationFrame(() => (window.shownAt ??= performance.now()));
}).observe(document, { childList: true, subtree: true })"""


def open_offline(address, login, pack, folder):
    sizes = {(one["date"], one["reader"]): sum(len(s["readings"]) for s in one["stages"]) for one in pack["rounds"]}
    (date, reader), size = max(sizes.items(), key=lambda item: item[1])
    with sync_playwright() as playwright:
        expect.set_options(timeout=60_000)
        phone = Phone(playwright, folder, address, 1)
        phone.prepare(*login)
        phone.signal.state, url, phone.home = "off", f"{phone.home}#round/{date}/{reader}", "about:blank"
        for slower in 1, 4:
            times = []
            for _run in range(5):
                phone.restart()
                phone.page.add_init_script(WHEN_SHOWN)
                phone.context.new_cdp_session(phone.page).send("Emulation.setCPUThrottlingRate", {"rate": slower})
                phone.page.goto(url)
                phone.says(f"0 of {size} recorded")
                times.append(phone.page.evaluate("new Promise((r) => requestAnimationFrame(() => r(shownAt)))") / 1000)
            print(
                f"A round of {size} readings opens with no signal after a restart, on a processor {slower} times "
                f"slower: median {statistics.median(times):.2f} s, slowest {max(times):.2f} s"
            )
        phone.close()


def send_day(visitor, entries):
    """Each batch goes twice, as after a lost answer. Gives the seconds of each request, and how many failed."""
    times, failures = [], 0
    for batch in (entries[start : start + BATCH] for start in range(0, len(entries), BATCH)):
        received = 0
        while received < 2 and failures < 100:
            started = time.perf_counter()
            answer = visitor.post(f"{SITE}field/sync/", json={"sent": time.time(), "entries": batch})
            times.append(time.perf_counter() - started)
            is_safe = answer.ok and answer.json()["safe"] == [entry["uid"] for entry in batch]
            received, failures = received + is_safe, failures + (not is_safe)
    return times, failures


def send_together(installation, visitors, pack, count):
    random, keys = Random(1), list(map(int, pack["instruments"]))
    days = [
        [
            {"uid": uuid.uuid4().hex, "instrument": key, "value": f"{phone}.{n:04}", "made": time.time() - n}
            for n, key in enumerate(random.sample(keys, count))
        ]
        for phone in range(len(visitors))
    ]
    started = time.perf_counter()
    with ThreadPoolExecutor(len(visitors)) as pool:
        times, failures = zip(*pool.map(send_day, visitors, days), strict=True)
    took = time.perf_counter() - started
    installation.run("export", "Site", "--format", "readings", "--out", "log.csv")
    found = Counter(row["value"] for row in read_csv(installation.home / "log.csv"))
    sent = Counter(entry["value"] for day in days for entry in day)
    print(
        f"{len(visitors)} phones sent {sent.total()} entries twice in {took:.1f} s: {(sent - found).total()} lost, "
        f"{(found - sent).total()} doubled, {sum(failures)} requests failed; "
        f"the slowest took {max(map(max, times)):.1f} s"
    )
    return found == sent


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--phones", type=int, default=20)
    parser.add_argument("--entries", type=int, default=150)
    parser.add_argument("--database-url", default="")
    options, today = parser.parse_args(), dt.datetime.now(dt.UTC).date()  # entries carry the true time
    monday = today - dt.timedelta(days=today.weekday())
    with (
        tempfile.TemporaryDirectory() as home,
        Installation(Path(home), DATABASE_URL=options.database_url, TODAY=str(today)) as installation,
    ):
        installation.run("import", "Site", options.folder.resolve())
        installation.run("plan", "Site", "--start", monday, "--weeks", 2, "--seconds", 5, "--publish")
        server, address = installation.serve("--web-only")
        login = server.says(r"Username: (\S+)\s+Password: (\S+)").groups()
        visitors = [Visitor(address, *login) for _phone in range(options.phones)]
        for format in "pdf", "compact":
            installation.run(
                "export", "Site", "--format", format, "--week", monday + dt.timedelta(weeks=1), "--out", "week.pdf"
            )
            print(f"A week as {format}: {len(PdfReader(Path(home) / 'week.pdf').pages)} pages")
        longer = [("name", "shift_hours"), *((row["name"], 11) for row in read_csv(options.folder / "readers.csv"))]
        installation.run("import", "Site", write_csv(Path(home) / "readers.csv", longer))
        installation.run("plan", "Site", "--start", monday, "--weeks", 2, "--seconds", 5, "--publish")
        pack = visitors[0].get(f"{SITE}field/pack/").json()
        open_offline(address, login, pack, Path(home) / "phone")
        sys.exit(not send_together(installation, visitors, pack, options.entries))


if __name__ == "__main__":
    main()
