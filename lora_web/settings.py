"""The one settings file. The environment drives it, and importing it writes nothing."""

import functools
import os
import sqlite3
from urllib.parse import urlsplit

from lora_web.environment import is_on, log_level, postgres_at, public_address, redis_address, whole_number
from lora_web.folders import bundled, data_folder, secret_key_file

DATA_DIR = data_folder()

DATABASE_URL = os.environ.get("DATABASE_URL", "")
REDIS_URL = redis_address()
IS_SERVER = bool(DATABASE_URL)
SIGN_IN = IS_SERVER or is_on("LORA_SIGN_IN")

MEMORY_LIMIT_MB = whole_number("LORA_MEMORY_LIMIT_MB", 8192)
TIME_LIMIT_SECONDS = whole_number("LORA_TIME_LIMIT_SECONDS", 24 * 3600)
MOST_TRIES = whole_number("LORA_MOST_TRIES", 3)
SILENCE_SECONDS = whole_number("LORA_SILENCE_SECONDS", 60)
ROUND_SECONDS = min(2, SILENCE_SECONDS / 10)
# One solve fills a laptop's cores, so there a study leaves the second slot to other runs.
STEPS_AT_ONCE = 1000 if IS_SERVER else 1

DEBUG = False
SECRET_KEY = os.environ.get("LORA_SECRET_KEY", "") or (
    secret_key_file().read_text() if secret_key_file().exists() else ""
)
# Nobody signs in on a laptop, so a page of another site must not reach it under a name of its own.
ALLOWED_HOSTS = ["127.0.0.1", "localhost", "[::1]"]
PUBLIC_URL = public_address()
if PUBLIC_URL:
    _host = urlsplit(PUBLIC_URL).hostname or ""
    ALLOWED_HOSTS.append(f"[{_host}]" if ":" in _host else _host)
    CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]
_IS_TLS = PUBLIC_URL.startswith("https:")
TRUSTED_PROXY = os.environ.get("LORA_TRUSTED_PROXY", "") or ("127.0.0.1" if _IS_TLS else "")
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_HSTS_INCLUDE_SUBDOMAINS = _IS_TLS
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if _IS_TLS else 0
SECURE_SSL_HOST = urlsplit(PUBLIC_URL).netloc or None
SECURE_REDIRECT_EXEMPT = [r"^health/$"]
# Putting a domain on the browsers' preload list is for its owner to decide, not for one application in it.
SILENCED_SYSTEM_CHECKS = ["security.W021"]

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django_htmx",
    "lora_web.accounts",
    "lora_web.cases",
    "lora_web.editing",
    "lora_web.imports",
    "lora_web.runs",
    "lora_web.access",
    "lora_web.plans",
    "lora_web.studies",
    "lora_web.ui",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "lora_web.server.middleware.content_security_policy",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "lora_web.server.middleware.request_log",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "lora_web.accounts.middleware.Gate",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "lora_web.overview.middleware.ExplainTooLarge",
]
ROOT_URLCONF = "lora_web.urls"
RUN_KINDS = "lora_web.kinds"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [bundled("templates")],
        "OPTIONS": {
            "context_processors": ["django.template.context_processors.request"],
            "builtins": ["django.templatetags.static", "lora_web.ui.templatetags.figures"],
        },
    }
]

DATABASES = {
    "default": {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": DATA_DIR / "workbench.sqlite3",
        # With WAL, pages read while a worker writes. IMMEDIATE makes writers wait their turn instead of failing.
        "OPTIONS": {"init_command": "PRAGMA journal_mode=WAL;", "transaction_mode": "IMMEDIATE", "timeout": 60},
    }
}
if DATABASE_URL:
    _postgres = postgres_at(DATABASE_URL)
    _postgres["OPTIONS"] = {"connect_timeout": 10, **_postgres.get("OPTIONS", {})}
    DATABASES = {"default": {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True, **_postgres}}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

AUTH_USER_MODEL = "accounts.User"
LOGIN_URL = "sign-in"
LOGIN_REDIRECT_URL = "cases"
LOGOUT_REDIRECT_URL = "sign-in"
SESSION_COOKIE_NAME = "lora_session"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]

REST_FRAMEWORK = {"DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema"}
SPECTACULAR_SETTINGS = {"SORT_OPERATIONS": False, "POSTPROCESSING_HOOKS": [], "ENUM_GENERATE_CHOICE_DESCRIPTION": False}

CSRF_COOKIE_NAME = "lora_csrf"
CSRF_COOKIE_HTTPONLY = True
USE_I18N = False
# Pages show times in the browser's zone.
TIME_ZONE = "UTC"

STATIC_URL = "/static/"
STATICFILES_DIRS = [bundled("static")]
# Files are served from where they are installed, so there is no collecting step.
WHITENOISE_USE_FINDERS = True
WHITENOISE_MAX_AGE = 0

if IS_SERVER and REDIS_URL:
    CELERY_BROKER_URL = REDIS_URL
else:
    # The folder stays out of the address, where characters such as ; ? and % have meanings of their own.
    CELERY_BROKER_URL = "sqla+sqlite:///queue.sqlite3"
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "creator": functools.partial(sqlite3.connect, DATA_DIR / "queue.sqlite3", check_same_thread=False)
    }
CELERY_TASK_DEFAULT_QUEUE = "lora"
# With these two, a busy worker leaves messages to the others. One that is delivered twice does no harm.
CELERY_TASK_ACKS_LATE = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_CANCEL_LONG_RUNNING_TASKS_ON_CONNECTION_LOSS = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "{asctime} {levelname} {name}: {message}", "style": "{"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "lora_web": {"level": log_level("INFO" if SIGN_IN else "WARNING")},
        "django.request": {"level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
    },
}
