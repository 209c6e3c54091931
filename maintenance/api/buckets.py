"""A token bucket for each key, which holds a minute's requests and refills evenly.

With Redis, all web processes share it. Without Redis, or while Redis is down, each process keeps its own.
"""

import time
from functools import lru_cache
from threading import Lock

from maintenance.config import redis_server

_PATIENCE_SECONDS, _LEFT_ALONE_SECONDS = 0.25, 30
# Redis's own clock serves, since those of the web servers may differ.
_TAKE = """
local rate, clock = tonumber(ARGV[1]), redis.call("TIME")
local now = clock[1] + clock[2] / 1e6
local kept = redis.call("HMGET", KEYS[1], "tokens", "at")
local tokens = math.min(rate, (kept[1] or rate) + math.max(now - (kept[2] or now), 0) * rate / 60)
redis.call("HSET", KEYS[1], "tokens", tokens >= 1 and tokens - 1 or tokens, "at", string.format("%.6f", now))
redis.call("EXPIRE", KEYS[1], 60)
return tostring(tokens)
"""

_own: dict[str, tuple[float, float]] = {}
_failed_at: dict[str, float] = {}
_lock = Lock()
_client = lru_cache(maxsize=1)(redis_server.client)


def take(name: str, rate: int) -> float:
    """The tokens that the bucket held. One was taken if it held one."""
    address = redis_server.url()
    if address and time.monotonic() - _failed_at.get(address, -_LEFT_ALONE_SECONDS) >= _LEFT_ALONE_SECONDS:
        from redis import RedisError

        try:
            key = f"{redis_server.prefix()}requests:{name}"
            return float(str(_client(address, _PATIENCE_SECONDS).eval(_TAKE, 1, key, str(rate))))
        except (RedisError, ValueError):
            _failed_at[address] = time.monotonic()
    with _lock:
        now = time.monotonic()
        tokens, counted_at = _own.get(name, (rate, now))
        tokens = min(rate, tokens + (now - counted_at) * rate / 60)
        _own[name] = tokens - (tokens >= 1), now
    return tokens
