"""The manual's way to HTTPS on a site's own network."""

import os
import re
import shutil
import subprocess

import pytest
from playwright.sync_api import expect

from tests.browser.chromium import PATIENCE_MS, QUIET, chromium_path
from tests.installation import ROOT, Installation, Process, free_port


@pytest.mark.skipif(not all(map(shutil.which, ["caddy", "certutil"])), reason="Caddy or certutil is not on PATH.")
def test_behind_the_manuals_caddyfile_the_phone_page_opens_with_no_server(playwright, tmp_path):
    port, home = free_port(), {"HOME": str(tmp_path), "PATH": os.environ["PATH"]}
    with Installation(tmp_path / "data", DAMROUNDS_HTTPS="1", DAMROUNDS_HOSTS="rounds.lan") as installation:
        server, address = installation.serve("--web-only")
        site = re.search(r"(?s)```caddyfile(.*?)```", (ROOT / "docs/deployment.md").read_text())[1]
        site = site.replace("127.0.0.1:8000", address.removeprefix("http://"))
        options = "admin off", "skip_install_trust", f"https_port {port}", f"http_port {free_port()}"
        (tmp_path / "Caddyfile").write_text("\n".join(["{", *options, "default_bind 127.0.0.1", "}", site]))
        installation.processes.append(caddy := Process(["caddy", "run"], tmp_path / "log", cwd=tmp_path, env=home))
        caddy.says("certificate obtained successfully")
        (trusted := tmp_path / ".pki/nssdb").mkdir(parents=True)
        root = tmp_path / ".local/share/caddy/pki/authorities/local/root.crt"
        for step in ["-N", "--empty-password"], ["-A", "-t", "C,,", "-n", "dam", "-i", root]:
            subprocess.run(["certutil", "-d", f"sql:{trusted}", *step], check=True)

        flags = [*QUIET, "--no-proxy-server", "--host-resolver-rules=MAP rounds.lan 127.0.0.1"]
        with playwright.chromium.launch(executable_path=chromium_path(), args=flags, env=home) as browser:
            page = browser.new_page(base_url=f"https://rounds.lan:{port}")
            page.set_default_timeout(PATIENCE_MS)
            name, password = server.says(r"Username: (\S+)\s+Password: (\S+)").groups()
            installation.run("shell", "-c", "from tests.factories import make_site; make_site()")
            page.goto("/sites/1/field/")
            page.get_by_label("Username").fill(name)
            page.get_by_label("Password").fill(password)
            page.keyboard.press("Enter")
            expect(page.get_by_text("Ready to work with no signal")).to_be_visible()
            caddy.kill()
            page.reload()
            expect(page.get_by_role("heading", name="Test dam")).to_be_visible()
            expect(page.get_by_text("no signal").first).to_have_text("0 waiting · no signal")
