"""The product's settings, in a throwaway data folder.

DATABASE_URL and REDIS_URL choose the servers to test on. They are moved out of the environment, so that a
`damrounds` process started by a test can never reach a real installation.
"""

import atexit
import gc
import os
import shutil
import tempfile

gc.set_threshold(50_000)  # as the command does, before the imports
atexit.register(gc.freeze)
os.environ["DAMROUNDS_HOME"] = tempfile.mkdtemp(prefix="damrounds-test-")
atexit.register(shutil.rmtree, os.environ["DAMROUNDS_HOME"], ignore_errors=True)
for _name in ("DATABASE_URL", "REDIS_URL"):
    if _url := os.environ.pop(_name, None):
        os.environ[f"TEST_{_name}"] = _url
os.environ["DATABASE_URL"] = os.environ.get("TEST_DATABASE_URL", "")

from planner.settings import *  # noqa: E402, F403
from planner.settings import DATA_HOME, DATABASES  # noqa: E402

if os.environ.pop("DATABASE_URL"):
    DATABASES["default"]["TEST"] = {"NAME": f"test_damrounds_{os.getpid()}"}
else:
    # A file, not memory, so that each thread has its own connection, as in the product.
    DATABASES["default"]["TEST"] = {"NAME": str(DATA_HOME / "test.sqlite3")}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"

DATABASES["default"]["CONN_MAX_AGE"] = 0
BROKER_URL = "memory://"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Each test client would otherwise scan all static files.
WHITENOISE_AUTOREFRESH = True
