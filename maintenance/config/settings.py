"""Settings for every installation. What differs between them comes from the environment."""

from datetime import timedelta
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import environ
from django.core.exceptions import ImproperlyConfigured

from maintenance.analyses import ANALYSES  # noqa: F401
from maintenance.api.configuration import REST_FRAMEWORK, SPECTACULAR_SETTINGS  # noqa: F401
from maintenance.config import network
from maintenance.config.data_folder import data_folder, secret_key

env = environ.Env()
PACKAGE = Path(__file__).resolve().parents[1]
DATA_FOLDER = data_folder()

DEBUG = env.bool("FLEETCARE_DEBUG", default=False)
SECRET_KEY = env.str("FLEETCARE_SECRET_KEY", default="") or secret_key(DATA_FOLDER)

PUBLIC_URL = network.public_url(env.str("FLEETCARE_URL", default=""))
ALLOWED_HOSTS = env.list("FLEETCARE_HOSTS", default=[]) or ["localhost", "127.0.0.1", "[::1]"]
ALLOWED_HOSTS += network.host_names(PUBLIC_URL)
# The one peer whose word is taken for who the visitor is. Fleetcare speaks no TLS itself, so https means a proxy.
TRUSTED_PROXY = env.str("FLEETCARE_PROXY", default="") or ("127.0.0.1" if PUBLIC_URL.startswith("https:") else "")
globals().update(network.tls_settings(PUBLIC_URL))

EMAIL_CONFIGURED = bool(env.str("FLEETCARE_EMAIL_URL", default=""))
DEFAULT_FROM_EMAIL = (
    env.str("FLEETCARE_EMAIL_FROM", default="") or f"fleetcare@{ALLOWED_HOSTS[-1] if PUBLIC_URL else 'localhost'}"
)
globals().update(network.mail_settings(env.str("FLEETCARE_EMAIL_URL", default="")))

_kept = env.str("FLEETCARE_BACKUPS_KEPT", default="") or "14"
if not _kept.isdecimal():
    raise ImproperlyConfigured("FLEETCARE_BACKUPS_KEPT must be a whole number of days, or 0 for no daily backups.")
DAILY_BACKUPS_KEPT = int(_kept)

INSTALLED_APPS = [
    "maintenance.operations",
    "maintenance.analyses",
    "maintenance.api",
    "maintenance.briefing",
    "maintenance.shop",
    "maintenance.reports",
    "maintenance.refits",
    "maintenance.exchange",
    "maintenance.records",
    "maintenance.accounts",
    "maintenance.localization",
    "maintenance.config.apps.AdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "axes",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "maintenance.config.content_policy.ContentPolicyMiddleware",
    "maintenance.config.static_files.StaticFilesMiddleware",
    "maintenance.config.static_files.CompressPagesMiddleware",
    "maintenance.config.unsaved.UnsavedMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "maintenance.accounts.middleware.CompanyMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
]

WEATHER_URL = env.str("FLEETCARE_WEATHER_URL", default="") or "https://power.larc.nasa.gov/api/temporal/daily/point"

API_REQUESTS_PER_MINUTE = env.int("FLEETCARE_API_REQUESTS_PER_MINUTE", default=6000)
API_BODY_BYTES = env.int("FLEETCARE_API_BODY_BYTES", default=5_000_000)

ROOT_URLCONF = "maintenance.config.urls"
WSGI_APPLICATION = "maintenance.config.wsgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        # A wheel carries the templates inside the package; a checkout keeps them beside it.
        "DIRS": [PACKAGE / "templates" if (PACKAGE / "templates").is_dir() else PACKAGE.parent / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    },
]


def _database() -> dict[str, Any]:
    url = env.str("DATABASE_URL", default="")
    sqlite = "django.db.backends.sqlite3"
    # The message never repeats the address, which may hold a password.
    unusable = ImproperlyConfigured("DATABASE_URL must look like postgres://user:password@host:5432/name.")
    if url and env.DB_SCHEMES.get(url.partition("://")[0]) not in (sqlite, "django.db.backends.postgresql"):
        raise unusable
    embedded = {"ENGINE": sqlite, "NAME": DATA_FOLDER / "fleetcare.sqlite3"}
    try:
        database: dict[str, Any] = env.db_url_config(url) if url else embedded
    except ValueError:
        raise unusable from None
    if not database.get("NAME"):
        raise unusable
    if database["ENGINE"] == sqlite:
        # Writers queue for the one write lock instead of failing, and readers never wait for them.
        database["OPTIONS"] = {
            "transaction_mode": "IMMEDIATE",
            "timeout": 3600,
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
        }
    else:
        database["OPTIONS"] = {"connect_timeout": 10} | database.get("OPTIONS", {})
    return database | {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}


DATABASES = {"default": _database()}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

AUTH_USER_MODEL = "accounts.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "admin:login"
LOGIN_REDIRECT_URL = "/"
PASSWORD_RESET_TIMEOUT = 24 * 3600

AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_USERNAME_CALLABLE = "maintenance.accounts.lockout.username"
AXES_LOCKOUT_CALLABLE = "maintenance.accounts.lockout.refusal"
AXES_CLIENT_IP_CALLABLE = "maintenance.accounts.lockout.address"
AXES_SENSITIVE_PARAMETERS: list[str] = []  # The log names who was locked out. Passwords are always masked.
AXES_DISABLE_ACCESS_LOG = True
AXES_ENABLE_ADMIN = False  # Its pages would show every company's users.
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    SESSION_ENGINE = "maintenance.accounts.sessions"
    AXES_HANDLER = "maintenance.accounts.wrong_passwords.Handler"

LANGUAGE_CODE = env.str("FLEETCARE_LANGUAGE", default="") or "en"
LANGUAGES = [("en", "English"), ("fa", "فارسی")]
LOCALE_PATHS = [PACKAGE / "localization" / "locale"]
TIME_ZONE = "UTC"
USE_TZ = True

STATIC_URL = "/static/"
STORAGES = {
    "default": {"BACKEND": "django.core.files.storage.FileSystemStorage"},
    "staticfiles": {"BACKEND": "maintenance.config.static_files.NamedByContent"},
}
_plotly = find_spec("plotly")
STATICFILES_DIRS = [("plotly", Path(_plotly.origin).parent / "package_data")] if _plotly and _plotly.origin else []

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "{asctime} {levelname} {name}: {message}", "style": "{"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {"django.request": {"level": "ERROR"}, "waitress.queue": {"level": "ERROR"}},
}

# Analyses an uploaded table without dates. The importer lies below the analyses, and knows it only by this name.
TABLE_REPORT = "maintenance.refits.report.table_report"
