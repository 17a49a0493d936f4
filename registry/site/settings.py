"""Settings. With no environment at all, everything runs from the data folder."""

from pathlib import Path
from urllib.parse import urlsplit

import django_stubs_ext
import environ

from quantification import ENGINE_VERSION
from registry.site.datafolder import data_folder, secret_key

django_stubs_ext.monkeypatch()
env = environ.Env()

DATA = data_folder()
_PACKAGE = Path(__file__).resolve().parent
# A wheel carries templates and static files inside this package; a checkout has them at its root.
_ASSETS = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parents[1]
DEMO_CASES = _ASSETS / "examples" / "demo"

DEMO = env.bool("TALLYWOOD_DEMO", default=False)
DEBUG = env.bool("TALLYWOOD_DEBUG", default=False)
SECRET_KEY = env.str("TALLYWOOD_SECRET_KEY", default="") or secret_key(DATA)
REGISTRY_NAME = env.str("TALLYWOOD_NAME", default="Tallywood")
PUBLIC_URL = env.str("TALLYWOOD_URL", default="http://127.0.0.1:8000").rstrip("/")
ALLOWED_HOSTS = [urlsplit(PUBLIC_URL).hostname or "", "127.0.0.1", "localhost", "[::1]"]
CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]
_HTTPS = PUBLIC_URL.startswith("https://")
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = _HTTPS
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if _HTTPS else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = _HTTPS
SECURE_REDIRECT_EXEMPT = ["^healthz$", "^readyz$"]
# How many reverse proxies stand in front. Only then are their X-Forwarded headers believed.
ALLAUTH_TRUSTED_PROXY_COUNT = _PROXIES = env.int("TALLYWOOD_PROXIES", default=1 if _HTTPS else 0)
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if _PROXIES else None

# Base tiles for maps, such as https://tiles.example/{z}/{x}/{y}.png. Without them no page calls another site.
MAP_TILES_URL = env.str("TALLYWOOD_MAP_TILES_URL", default="")
MAP_TILES_CREDIT = env.str("TALLYWOOD_MAP_TILES_CREDIT", default="")
_tiles = urlsplit(MAP_TILES_URL.replace("{s}", "*"))
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "img-src": ["'self'", "data:", *([f"{_tiles.scheme}://{_tiles.netloc}"] if _tiles.netloc else [])],
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}

# Each has a `urls` and an `api` module.
ROUTED_APPS = [
    "registry.accounts",
    "registry.operations",
    "registry.ledger",
    "registry.projects",
    "registry.feeds",
    "registry.references",
    "registry.reporting",
    "registry.documents",
    "registry.fieldwork",
    "registry.duties",
    "registry.issuance",
    "registry.proof",
    "registry.imports",
    "registry.public",
    "registry.estimator",
    "verification",
]
INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "csp",
    "django_filters",
    "django_htmx",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "guardian",
    "rest_framework",
    "registry.core",
    *ROUTED_APPS,
    "registry.site",
]
MIDDLEWARE = [
    "registry.core.logs.RequestLog",
    "django.middleware.security.SecurityMiddleware",
    "csp.middleware.CSPMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "registry.core.body_limit.limit_body",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "registry.accounts.signin.RequireTwoFactor",
    "django_htmx.middleware.HtmxMiddleware",
]
ROOT_URLCONF = "registry.site.urls"
WSGI_APPLICATION = "registry.site.wsgi.application"
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
TIME_ZONE = "UTC"
LANGUAGE_CODE = "en"
# The two share their words. Mexico writes 1,234.5, and other Spanish 1 234,5.
LANGUAGES = [("en", "English"), ("es-mx", "Español (México)"), ("es", "Español")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
LANGUAGE_COOKIE_SECURE = _HTTPS
LOCALE_PATHS = [_ASSETS / "locale"]
FORMAT_MODULE_PATH = "registry.site.formats"
# The largest table, with room for the rest of its form.
MAX_REQUEST_BYTES = 510_000_000
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000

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
                "registry.accounts.pages.layout_context",
            ],
            "builtins": [
                "django.contrib.humanize.templatetags.humanize",
                "django.templatetags.i18n",
                "django.templatetags.l10n",
                "django.templatetags.static",
                "registry.core.templatetags.formatting",
                "registry.core.templatetags.lists",
                "registry.core.templatetags.panels",
            ],
        },
    }
]
FORM_RENDERER = "registry.core.forms.Renderer"
STATIC_URL = "/static/"
STATICFILES_DIRS = [_ASSETS / "static"]
WHITENOISE_USE_FINDERS = True
STORAGES = {
    "default": {"BACKEND": "registry.core.storage.AtomicFileStorage", "OPTIONS": {"location": DATA / "files"}},
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
if _bucket := env.str("TALLYWOOD_S3_BUCKET", default=""):
    # boto3 takes its keys, region and endpoint from the usual AWS_ variables.
    STORAGES["default"] = {
        "BACKEND": "storages.backends.s3.S3Storage",
        "OPTIONS": {"bucket_name": _bucket, "max_memory_size": 8_000_000},
    }

if env.str("DATABASE_URL", default=""):
    DATABASES = {"default": {**env.db("DATABASE_URL"), "CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}}
else:
    DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA / "registry.sqlite3"}}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # IMMEDIATE makes each transaction the only writer, which is what row locks do on PostgreSQL.
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
        "init_command": "PRAGMA journal_mode=WAL",
    }
else:
    # Only the statements of registry.core.sql are ever prepared.
    DATABASES["default"].setdefault("OPTIONS", {}).setdefault("prepare_threshold", 2)

REDIS_URL = env.str("REDIS_URL", default="")
_REDIS_PREFIX = env.str("TALLYWOOD_REDIS_PREFIX", default="tallywood:")
CELERY_BROKER_URL = REDIS_URL or f"sqla+sqlite:///{DATA / 'broker.sqlite3'}"
CELERY_BROKER_TRANSPORT_OPTIONS = (
    {"global_keyprefix": _REDIS_PREFIX, "socket_connect_timeout": 2} if REDIS_URL else {"connect_args": {"timeout": 30}}
)
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_DEFAULT_QUEUE = "quick"
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_BEAT_SCHEDULE_FILENAME = str(DATA / "schedule")
JOB_LEASE_SECONDS = env.int("TALLYWOOD_JOB_LEASE_SECONDS", default=60)
_SECONDS_BETWEEN = {
    "registry.core.tasks.sweep": JOB_LEASE_SECONDS / 4,
    "registry.core.tasks.send_mail": 5,
    "registry.feeds.tasks.dispatch": 5,
    "registry.duties.tasks.remind": 3600,
    "registry.issuance.tasks.flag_overdue_reversals": 3600,
    "registry.proof.tasks.checkpoint": 3600,
}
CELERY_BEAT_SCHEDULE = {
    task: {"task": task, "schedule": seconds, "options": {"expires": seconds}}
    for task, seconds in _SECONDS_BETWEEN.items()
}
if REDIS_URL:
    CACHES = {
        "default": {
            "BACKEND": "registry.core.cache.ForgivingRedisCache",
            "LOCATION": REDIS_URL,
            "KEY_PREFIX": _REDIS_PREFIX,
            "OPTIONS": {"socket_connect_timeout": 1, "socket_timeout": 1},
        }
    }

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = [
    "allauth.account.auth_backends.AuthenticationBackend",
    "guardian.backends.ObjectPermissionBackend",
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "registry.accounts.passwords.LongEnough", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
ANONYMOUS_USER_NAME = None
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "home"
ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_SIGNUP_FIELDS = ["email*", "password1*"]
ACCOUNT_SIGNUP_FORM_CLASS = "registry.accounts.forms.SignupForm"
ACCOUNT_USER_MODEL_USERNAME_FIELD = None
ACCOUNT_ADAPTER = "registry.accounts.signin.AccountAdapter"
ACCOUNT_CHANGE_EMAIL = True
ACCOUNT_EMAIL_SUBJECT_PREFIX = ""
ACCOUNT_EMAIL_VERIFICATION = "none" if DEMO else "mandatory"
ACCOUNT_LOGIN_ON_EMAIL_CONFIRMATION = True
# Not by a mailed code, which allauth would also offer.
ACCOUNT_REAUTHENTICATION_METHODS = {"password", "mfa"}
# Whoever can change the address can reset the password.
ACCOUNT_REAUTHENTICATION_REQUIRED = True
REQUIRE_TWO_FACTOR = not DEMO
# The demo confirms no address.
MFA_ALLOW_UNVERIFIED_EMAIL = DEMO
MFA_TOTP_ISSUER = REGISTRY_NAME
MFA_TOTP_TOLERANCE = 1

# Without a mail server, each message is a file in the data folder.
vars().update(env.email_url("EMAIL_URL", default=f"filemail:///{DATA / 'mail'}"))
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = env.str("TALLYWOOD_FROM_EMAIL", default="registry@localhost")

API_REQUESTS_PER_MINUTE = env.int("TALLYWOOD_API_REQUESTS_PER_MINUTE", default=1200)
ESTIMATES_PER_MINUTE = env.int("TALLYWOOD_ESTIMATES_PER_MINUTE", default=12)
WEBHOOKS_TO_PRIVATE_ADDRESSES = env.bool("TALLYWOOD_WEBHOOKS_TO_PRIVATE_ADDRESSES", default=False)
REST_FRAMEWORK = {
    "DEFAULT_THROTTLE_CLASSES": ["registry.core.throttle.RateLimit"],
    "NUM_PROXIES": _PROXIES,
    "DEFAULT_AUTHENTICATION_CLASSES": ["registry.accounts.authentication.TokenAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["registry.core.languages.renderer.LocalJSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["rest_framework.parsers.JSONParser"],
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "registry.core.api.Paging",
    "DEFAULT_SCHEMA_CLASS": "registry.core.schema.Schema",
    "EXCEPTION_HANDLER": "registry.core.api.error_response",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Tallywood API",
    "VERSION": ENGINE_VERSION,
    "OAS_VERSION": "3.1.0",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "docExpansion": "none", "filter": True, "validatorUrl": None},
    "SERVE_INCLUDE_SCHEMA": False,
    "POSTPROCESSING_HOOKS": ["registry.projects.protocol_schemas.add_protocol_schemas"],
}

_LOG_FORMAT = env.str("TALLYWOOD_LOG_FORMAT", default="plain")
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"},
        "json": {"()": "registry.core.logs.JsonFormatter"},
    },
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": _LOG_FORMAT}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "django.request": {"level": "ERROR"},
        "registry.requests": {"level": "INFO" if _LOG_FORMAT == "json" else "WARNING"},
        "waitress.queue": {"level": "ERROR"},
    },
}
