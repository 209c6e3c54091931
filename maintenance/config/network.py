"""Settings for how the installation is reached, and how it sends mail. No message repeats a value: it may be secret."""

from urllib.parse import unquote, urlsplit

from django.core.exceptions import ImproperlyConfigured

_MAIL_PORTS = {"smtp": 25, "smtp+tls": 587, "smtp+ssl": 465}
_YEAR_SECONDS = 365 * 24 * 3600


def public_url(text: str) -> str:
    """With no slash at its end, and empty if there is none."""
    if not text:
        return ""
    try:
        url = urlsplit(text.strip().lower())
        if url.scheme in ("http", "https") and url.hostname and url.port != 0 and url.path in ("", "/"):
            return f"{url.scheme}://{url.netloc}"
    except ValueError:
        pass
    raise ImproperlyConfigured("FLEETCARE_URL must look like https://fleet.example.com, with nothing after the name.")


def host_names(url: str) -> list[str]:
    name = urlsplit(url).hostname
    return [f"[{name}]" if ":" in name else name] if name else []


def tls_settings(url: str) -> dict[str, object]:
    if not url.startswith("https://"):
        return {}
    return {
        "SECURE_SSL_REDIRECT": True,
        "SECURE_SSL_HOST": urlsplit(url).netloc,
        "SECURE_REDIRECT_EXEMPT": [r"^health/$"],  # A monitor beside the server does not pass through the proxy.
        "SECURE_HSTS_SECONDS": _YEAR_SECONDS,
        "SECURE_HSTS_INCLUDE_SUBDOMAINS": True,
        "SECURE_HSTS_PRELOAD": True,
        "SESSION_COOKIE_SECURE": True,
        "CSRF_COOKIE_SECURE": True,
        "CSRF_TRUSTED_ORIGINS": [url],
    }


def mail_settings(text: str) -> dict[str, object]:
    if not text:
        return {"EMAIL_BACKEND": "django.core.mail.backends.dummy.EmailBackend"}
    try:
        url = urlsplit(text)
        if url.scheme in _MAIL_PORTS and url.hostname:
            return {
                "EMAIL_HOST": url.hostname,
                "EMAIL_PORT": url.port or _MAIL_PORTS[url.scheme],
                "EMAIL_HOST_USER": unquote(url.username or ""),
                "EMAIL_HOST_PASSWORD": unquote(url.password or ""),
                "EMAIL_USE_TLS": url.scheme == "smtp+tls",
                "EMAIL_USE_SSL": url.scheme == "smtp+ssl",
                "EMAIL_TIMEOUT": 15,
            }
    except ValueError:
        pass
    raise ImproperlyConfigured("FLEETCARE_EMAIL_URL must look like smtp+tls://user:password@host:587.")
