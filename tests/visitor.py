"""A person at a real server, without a browser."""

import html
import re

import requests

from tests.installation import PATIENCE_SECONDS


class Visitor(requests.Session):
    """Signs in through the form, and takes addresses relative to the server."""

    def __init__(self, address, username, password):
        super().__init__()
        self.address = address
        self.trust_env = False  # never through a proxy
        form = self.get("/")
        answer = self.post(form.url, data={"username": username, "password": password})
        assert "sessionid" in self.cookies, answer.text

    def request(self, method, url, headers=None, **options):
        headers = {"X-CSRFToken": self.cookies.get("csrftoken", "")} | (headers or {})
        url = self.address + url if url.startswith("/") else url
        return super().request(method, url, headers=headers, timeout=PATIENCE_SECONDS, **options)

    def page(self, url):
        """The text of a page that must be there, with every static file that it names."""
        response = self.get(url)
        assert response.status_code == 200, f"{url}: {response.status_code}"
        for file in set(re.findall(r'"(/static/[^"]+\.\w+)"', response.text)):
            assert self.get(html.unescape(file)).status_code == 200, file
        return response.text


def first_visitor(server, address):
    """Signed in with the login that the server printed."""
    return Visitor(address, *server.says(r"Username: (\S+)\s+Password: (\S+)").groups())
