"""The web server: waitress, with whitenoise for the static files."""

import ipaddress
import os
import socket
import threading
from typing import Any

from django.conf import settings
from waitress import create_server

from planner.wsgi import application


def listen(host: str, port: int) -> socket.socket:
    """Take the address. Done first, so that a busy port fails before anything else starts."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    return socket.create_server((host, port), family=family, backlog=1024)


def address(host: str, listener: socket.socket) -> str:
    name = "127.0.0.1" if _is_everywhere(host) else _bracketed(host)
    return f"http://{name}:{listener.getsockname()[1]}/"


def start(host: str, listener: socket.socket) -> Any:
    """Answer requests from background threads. Returns waitress's server."""
    settings.ALLOWED_HOSTS += [socket.gethostname() if _is_everywhere(host) else _bracketed(host)]
    # Behind HTTPS only the proxy can reach us, so its word on the scheme and the client is taken.
    proxy = {"trusted_proxy": "*", "trusted_proxy_headers": "x-forwarded-proto x-forwarded-for"}
    server = create_server(
        application,
        sockets=[listener],
        threads=settings.WEB_THREADS,
        connection_limit=400,
        max_request_body_size=settings.MAX_UPLOAD_BYTES,
        ident="Damrounds",
        asyncore_use_poll=os.name == "posix",
        **(proxy if settings.BEHIND_HTTPS else {}),
    )
    threading.Thread(target=server.run, daemon=True).start()
    return server


def _is_everywhere(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_unspecified
    except ValueError:
        return not host


def _bracketed(host: str) -> str:
    return f"[{host}]" if ":" in host else host
