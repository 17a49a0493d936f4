"""For the servers that tests start. A real password hash costs a third of a second at each sign-in."""

from registry.site.settings import *  # noqa: F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
