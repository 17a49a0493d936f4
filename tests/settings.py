"""The real settings, on a data folder of this process's own."""

import atexit
import os
import shutil
import tempfile
import uuid

os.environ["TALLYWOOD_DATA"] = tempfile.mkdtemp(prefix="tallywood-test-")
os.environ["TALLYWOOD_REDIS_PREFIX"] = f"test-{uuid.uuid4().hex}:"
atexit.register(shutil.rmtree, os.environ["TALLYWOOD_DATA"], ignore_errors=True)

from registry.site.settings import *  # noqa: E402, F403
from registry.site.settings import DATA, DATABASES  # noqa: E402

_is_sqlite = DATABASES["default"]["ENGINE"].endswith("sqlite3")
# A file and not memory, so that threads lock as they do in use.
DATABASES["default"]["TEST"] = {"NAME": str(DATA / "test.sqlite3") if _is_sqlite else f"test_{uuid.uuid4().hex}"}
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True
# As in the demo. tests/registry/test_sign_in.py turns them on.
ACCOUNT_EMAIL_VERIFICATION = "none"
REQUIRE_TWO_FACTOR = False
API_REQUESTS_PER_MINUTE = 10**6
