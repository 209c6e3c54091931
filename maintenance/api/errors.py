"""Refusals that Django REST framework has no class for."""

from rest_framework import status
from rest_framework.exceptions import APIException


class Conflict(APIException):
    status_code = status.HTTP_409_CONFLICT


class PreconditionFailed(APIException):
    status_code = status.HTTP_412_PRECONDITION_FAILED


class TooLarge(APIException):
    status_code = status.HTTP_413_REQUEST_ENTITY_TOO_LARGE


class KeyReused(APIException):
    status_code = status.HTTP_422_UNPROCESSABLE_ENTITY
