"""What the settings take from the machine: the data folder, the secret key, the database and numbers."""

import os
import re
import secrets
import zoneinfo
from importlib.resources import files
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, quote, urlencode

import dj_database_url
from django.core.exceptions import ImproperlyConfigured
from filelock import FileLock
from platformdirs import user_data_path

EMBEDDED_BROKER = "sqla+sqlite:///"


def data_home() -> Path:
    """DAMROUNDS_HOME, made if need be and then open to its owner alone."""
    home = Path(os.environ.get("DAMROUNDS_HOME") or user_data_path("damrounds", appauthor=False))
    home = home.expanduser().absolute()
    try:
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise ImproperlyConfigured(f"DAMROUNDS_HOME: cannot use {home} as a folder ({error.strerror}).") from error
    if not os.access(home, os.W_OK):
        raise ImproperlyConfigured(f"DAMROUNDS_HOME: cannot write in {home}.")
    return home


def secret_key(home: Path) -> str:
    """DAMROUNDS_SECRET_KEY, or a key that is generated once and kept in a private file."""
    if key := os.environ.get("DAMROUNDS_SECRET_KEY"):
        return key
    path = _private_file(home / "secret-key")
    if not path.read_text():
        with FileLock(home / "secret-key.lock"):
            if not path.read_text():
                path.write_text(secrets.token_urlsafe(64))
    return path.read_text().strip()


def database(home: Path) -> dict[str, Any]:
    """PostgreSQL at DATABASE_URL, or else SQLite in the data folder."""
    url = os.environ.get("DATABASE_URL")
    if not url:
        return {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": _private_file(home / "damrounds.sqlite3"),
            "CONN_MAX_AGE": 60,
            # IMMEDIATE makes writers wait their turn; the default fails at once when a reader starts to write.
            "OPTIONS": {"timeout": 60, "transaction_mode": "IMMEDIATE", "init_command": "PRAGMA journal_mode=WAL"},
        }
    try:
        config = dict(dj_database_url.parse(url, conn_max_age=60, conn_health_checks=True))
    except ValueError:
        config = {}
    if config.get("ENGINE") != "django.db.backends.postgresql":
        raise ImproperlyConfigured("DATABASE_URL must look like postgresql://user:password@host:5432/name.")
    given: Any = config.get("OPTIONS", {})
    return config | {"OPTIONS": {"connect_timeout": 10} | given}


def broker_url(home: Path) -> str:
    """Redis at REDIS_URL, or else the embedded broker, in a file of its own."""
    url = os.environ.get("REDIS_URL")
    if not url:
        return EMBEDDED_BROKER + quote(str(home / "broker.sqlite3"), safe="/:\\")
    if not url.startswith(("redis://", "rediss://")):
        raise ImproperlyConfigured("REDIS_URL must look like redis://host:6379/0.")
    return _checking_certificate(url) if url.startswith("rediss://") else url


def _checking_certificate(url: str) -> str:
    """Celery would accept any certificate. What the address itself says still holds."""
    options = {"ssl_cert_reqs": "required"}
    if authority := os.environ.get("REDIS_CA_FILE", "").strip():
        if not Path(authority).is_file():
            raise ImproperlyConfigured(f"REDIS_CA_FILE: there is no file {authority}.")
        options["ssl_ca_certs"] = authority
    address, _mark, query = url.partition("?")
    return f"{address}?{urlencode(options | dict(parse_qsl(query)))}"


def prefer_pinned_time_zones() -> None:
    """Python looks at the system's zone files first, however old they are."""
    zoneinfo.reset_tzpath(list(dict.fromkeys([str(files("tzdata") / "zoneinfo"), *zoneinfo.TZPATH])))
    zoneinfo.ZoneInfo.clear_cache()


def map_tiles() -> tuple[str, str]:
    """The address of a web map's tiles, and its origin. Both are empty by default, so nothing calls out."""
    address = os.environ.get("DAMROUNDS_TILES", "").strip()
    origin = re.match(r"https?://[\w.-]+(:[0-9]+)?(?=/)", address)
    if address and not (origin and sorted(re.findall("{[^}]*}", address)) == ["{x}", "{y}", "{z}"]):
        raise ImproperlyConfigured("DAMROUNDS_TILES must look like https://maps.example/{z}/{x}/{y}.png.")
    return address, origin[0] if origin else ""


def flag(name: str) -> bool:
    return os.environ.get(name, "").strip().lower() in {"1", "true", "yes", "on"}


def whole_number(name: str, default: int) -> int:
    """A setting that must be 1 or more."""
    text = os.environ.get(name, "").strip() or str(default)
    if not text.isdecimal() or int(text) < 1:
        raise ImproperlyConfigured(f"{name} must be a whole number above 0, not {text!r}.")
    return int(text)


def _private_file(path: Path) -> Path:
    # Opening an existing database here would drop this process's SQLite locks on it.
    if not path.exists():
        path.touch(mode=0o600)
    return path
