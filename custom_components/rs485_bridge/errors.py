"""Translated errors."""

from typing import Final

from homeassistant.exceptions import HomeAssistantError, ServiceValidationError

from .const import DOMAIN
from .contract import MAX_TEXT, Json

CALLERS_FAULT: Final = frozenset({"invalid", "forbidden"})
CODES: Final = CALLERS_FAULT | {
    "offline",
    "refused",
    "not_applied",
    "unknown_outcome",
    "expired",
    "cancelled",
    "busy",
}
REFUSALS: Final = frozenset({"interlock", "manual", "moving", "not_loaded", "ignored"})
TOO_LARGE: Final = "too_large"
OTHER_REASONS: Final = frozenset({"disabled", "listening", "id_in_use", TOO_LARGE})


def failure(key: str, **placeholders: str) -> HomeAssistantError:
    return HomeAssistantError(
        translation_domain=DOMAIN, translation_key=key, translation_placeholders=placeholders
    )


def bad_call(key: str, **placeholders: str) -> ServiceValidationError:
    return ServiceValidationError(
        translation_domain=DOMAIN, translation_key=key, translation_placeholders=placeholders
    )


def rejection(device: str, error: Json) -> HomeAssistantError:
    """The error of a result whose `ok` is false."""
    code, reason = str(error.get("code")), str(error.get("reason"))
    message = str(error.get("message", code))[: 2 * MAX_TEXT]
    if reason in OTHER_REASONS:
        return bad_call(reason, device=device, message=message)
    if code in CALLERS_FAULT:
        return bad_call(code, device=device, message=message)
    if code == "refused" and reason in REFUSALS:
        return failure(f"refused_{reason}", device=device, message=message)
    return failure(code if code in CODES else "failed", device=device, message=message)
