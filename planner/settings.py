"""One set of settings for every installation. docs/deployment.md lists the environment variables."""

import os
from pathlib import Path

from planner.installation import environment
from planner.installation.security import *  # noqa: F403
from planner.installation.security import ACCESS_APPS, ACCESS_MIDDLEWARE

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries templates/ and static/ inside the package; a checkout has them beside it.
_ASSETS = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent

DATA_HOME = environment.data_home()
SECRET_KEY = environment.secret_key(DATA_HOME)
DEBUG = False
ALLOWED_HOSTS = ["127.0.0.1", "localhost", "[::1]", *os.environ.get("DAMROUNDS_HOSTS", "").replace(",", " ").split()]
DATABASES = {"default": environment.database(DATA_HOME)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
ROOT_URLCONF = "planner.urls"
WSGI_APPLICATION = "planner.wsgi.application"

INSTALLED_APPS = [
    "planner",
    "django.contrib.admin.apps.SimpleAdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "leaflet",
    *ACCESS_APPS,
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "planner.accounts.language.language_middleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    *ACCESS_MIDDLEWARE,
]

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    },
]

LANGUAGE_CODE = "en-gb"
LANGUAGES = [("en-gb", "English"), ("pt-br", "Português")]
LANGUAGE_COOKIE_AGE = 400 * 86_400
LANGUAGE_COOKIE_SAMESITE = "Lax"
LOCALE_PATHS = [_PACKAGE / "locale"]
TIME_ZONE = "UTC"
environment.prefer_pinned_time_zones()

STATIC_URL = "/static/"
STATICFILES_DIRS = [_ASSETS / "static"]
# Served from where they are installed, so there is no collectstatic step.
WHITENOISE_USE_FINDERS = True
MAP_TILES_CREDIT = os.environ.get("DAMROUNDS_TILES_CREDIT", "")
LEAFLET_CONFIG = {"TILES": [], "RESET_VIEW": False}

BROKER_URL = environment.broker_url(DATA_HOME)
REDIS_PREFIX = os.environ.get("DAMROUNDS_REDIS_PREFIX", "damrounds:")
JOB_LEASE_SECONDS = environment.whole_number("DAMROUNDS_LEASE_SECONDS", 20)
JOB_FAN_OUT_SECONDS = environment.whole_number("DAMROUNDS_FAN_OUT_SECONDS", 30)
WEB_THREADS = environment.whole_number("DAMROUNDS_WEB_THREADS", 8)
SOLVER_THREADS = environment.whole_number("DAMROUNDS_THREADS", 2)

PUBLIC_URL = os.environ.get("DAMROUNDS_URL", "").strip().rstrip("/")
EMAIL_HOST = os.environ.get("EMAIL_HOST", "").strip()
EMAIL_USE_TLS, EMAIL_USE_SSL = environment.flag("EMAIL_USE_TLS"), environment.flag("EMAIL_USE_SSL")
EMAIL_PORT = environment.whole_number("EMAIL_PORT", 465 if EMAIL_USE_SSL else 587 if EMAIL_USE_TLS else 25)
EMAIL_HOST_USER, EMAIL_HOST_PASSWORD = os.environ.get("EMAIL_HOST_USER", ""), os.environ.get("EMAIL_HOST_PASSWORD", "")
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = os.environ.get("DEFAULT_FROM_EMAIL") or "damrounds@localhost"

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "filters": {"refusals": {"()": "planner.installation.console.RefusalsInOneLine"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain", "filters": ["refusals"]}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        "planner": {"level": "INFO"},
        # A few requests waiting for a thread is normal.
        "waitress.queue": {"level": "ERROR"},
    },
}
