"""Who may do what. A call with no user comes from an automation, and may do all."""

from homeassistant.auth.models import User
from homeassistant.core import Context, HomeAssistant
from homeassistant.exceptions import Unauthorized, UnknownUser


async def _user(hass: HomeAssistant, context: Context | None) -> User | None:
    if context is None or context.user_id is None:
        return None
    if (user := await hass.auth.async_get_user(context.user_id)) is None:
        raise UnknownUser(context=context)
    return user


async def require_level(hass: HomeAssistant, context: Context | None, access: str | None) -> None:
    """What can cut a device off or destroy data is for administrators."""
    if access == "service" and (user := await _user(hass, context)) and not user.is_admin:
        raise Unauthorized(context=context)


async def require_entity(
    hass: HomeAssistant, context: Context, entity_id: str | None, policy: str
) -> None:
    """An action needs the right to the entity that does the same, or with none, to all."""
    if (user := await _user(hass, context)) is None:
        return
    rights = user.permissions
    if not (
        rights.check_entity(entity_id, policy) if entity_id else rights.access_all_entities(policy)
    ):
        raise Unauthorized(context=context, entity_id=entity_id, permission=policy)
