"""A Chromium of a phone's size with its own storage and clock, and a signal that a test can cut."""

import http.client
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit

from playwright.sync_api import expect

from tests.browser.chromium import PATIENCE_MS, QUIET, chromium_path

PLAIN_HOST = "dam.test"  # not localhost, so the browser does not count it as secure


class Signal(ThreadingHTTPServer):
    """Stands between a phone and the server. `state` is on, off, failing (POST gets 500) or fading (no answer)."""

    def __init__(self, server_url):
        super().__init__(("127.0.0.1", 0), _Relay)
        self.target, self.state = urlsplit(server_url).netloc, "on"
        threading.Thread(target=self.serve_forever, args=[0.02], daemon=True).start()

    def close(self):
        self.shutdown()
        self.server_close()


class _Relay(BaseHTTPRequestHandler):
    def relay(self):
        state, body = self.server.state, self.rfile.read(int(self.headers.get("Content-Length", 0)))
        if state == "off":
            return
        if (state, self.command) == ("failing", "POST"):
            self.send_error(500)
            return
        server = http.client.HTTPConnection(self.server.target)
        server.request(self.command, self.path, body, dict(self.headers))
        answer = server.getresponse()
        content = answer.read()
        server.close()
        if (state, self.command) != ("fading", "POST"):
            with suppress(ConnectionError):
                self.send_response_only(answer.status)
                for name, value in answer.getheaders():
                    if name.lower() not in ("connection", "transfer-encoding"):
                        self.send_header(name, value)
                self.end_headers()
                self.wfile.write(content)

    do_GET = do_POST = relay

    def log_message(self, *_args):
        pass


class Phone:
    """With a `time`, its clock stands still there."""

    def __init__(self, playwright, folder, server_url, site_id, time=None, host="localhost"):
        self.playwright, self.folder, self.time, self.errors = playwright, folder, time, []
        self.signal = Signal(server_url)
        self.address = f"http://{host}:{self.signal.server_port}"
        self.home = f"{self.address}/sites/{site_id}/field/"
        self._switch_on()

    def _switch_on(self):
        self.context = self.playwright.chromium.launch_persistent_context(
            self.folder,
            executable_path=chromium_path(),
            args=[*QUIET, "--no-proxy-server", f"--host-resolver-rules=MAP {PLAIN_HOST} 127.0.0.1"],
            viewport={"width": 360, "height": 640},
            is_mobile=True,
            has_touch=True,
        )
        self.context.set_default_timeout(PATIENCE_MS)
        self.context.on("weberror", lambda error: self.errors.append(str(error.error)))
        self.context.on("console", lambda said: "Content Security" in said.text and self.errors.append(said.text))
        self.page = self.context.pages[0]
        if self.time:
            self.set_clock(self.time)

    def set_clock(self, time):
        self.time, script = time, f"void (Date.now = () => {time.timestamp() * 1000})"
        self.context.add_init_script(script)
        self.page.evaluate(script)

    def log_in(self, name, password):
        self.page.get_by_label("Username").fill(name)
        self.page.get_by_label("Password").fill(password)
        self.page.get_by_label("Password").press("Enter")

    def prepare(self, name, password, ready="Ready to work with no signal"):
        self.page.goto(self.home)
        self.log_in(name, password)
        self.says(ready)

    def restart(self):
        self.context.close()
        self._switch_on()
        self.page.goto(self.home)

    def tap(self, name):
        found = self.page.get_by_role("button", name=name).or_(self.page.get_by_role("link", name=name))
        found.first.tap()

    def says(self, text):
        expect(self.page.get_by_text(text).first).to_be_visible()

    def shows(self, tag):
        expect(self.page.get_by_role("heading", level=1)).to_have_text(tag)

    def read(self, tag, *values):
        self.shows(tag)
        for index, value in enumerate(values):
            self.page.locator(f"#value-{index}").fill(value)
        self.page.keyboard.press("Enter")

    def find_signal(self, state="on"):
        self.signal.state = state
        self.page.locator("#waiting").tap()

    def close(self):
        self.context.close()
        self.signal.close()
