"""A POST that is sent again with the same Idempotency-Key gets its first answer, and makes nothing new."""

import hashlib
import json
from collections.abc import Callable
from datetime import timedelta
from typing import Any

from django.db import IntegrityError, transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request

from maintenance.accounts.models import ApiKey
from maintenance.api.errors import KeyReused
from maintenance.api.models import IdempotentRequest

HEADER = "Idempotency-Key"
KEPT = timedelta(days=7)


def once(request: Request, key: ApiKey, create: Callable[[], Any]) -> tuple[Any, bool]:
    """The answer, and whether it is a repeat. Call it in the transaction that `create` writes in.

    The row is inserted first, so of two requests at one moment the second waits on its unique index. A request that is
    refused rolls the row back, and can be corrected and sent again under the same name.
    """
    name = request.headers.get(HEADER)
    if name is None:
        return create(), False
    if not (0 < len(name) <= 255 and name.isascii() and name.isprintable()):
        raise ValidationError({HEADER: [_("Use 1 to 255 printable ASCII characters, such as a UUID.")]})
    fingerprint = hashlib.sha256(json.dumps([request.path, request.data], sort_keys=True).encode()).hexdigest()
    expired = IdempotentRequest.objects.filter(created_at__lt=timezone.now() - KEPT)
    IdempotentRequest.objects.filter(pk__in=expired.select_for_update(skip_locked=True).values("pk")).delete()
    try:
        with transaction.atomic():
            row = IdempotentRequest.objects.create(api_key=key, name=name, fingerprint=fingerprint)
    except IntegrityError:
        first = IdempotentRequest.objects.filter(api_key=key, name=name).first()
        if first is None:
            raise
        if first.fingerprint != fingerprint:
            raise KeyReused({HEADER: [_("This key was already used for a different request.")]}) from None
        return json.loads(first.answer), True
    answer = create()
    row.answer = json.dumps(answer)
    row.save(update_fields=["answer"])
    return answer, False
