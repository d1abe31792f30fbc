"""Names in the installation's language. What has no translation keeps the bridge's English."""

from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers.translation import async_get_cached_translations

from .const import DOMAIN
from .contract import Part


def _fill(template: str, index: int | None) -> str:
    return template.replace("{index}", str(index))


class Names:
    def __init__(self, hass: HomeAssistant) -> None:
        language = hass.config.language
        self._entities = async_get_cached_translations(hass, language, "entity", DOMAIN)
        self._parts = async_get_cached_translations(hass, language, "device", DOMAIN)
        self._english_parts = async_get_cached_translations(hass, "en", "device", DOMAIN)

    def part(self, part: Part) -> str:
        """`Tank 3` is translated, and a name that somebody chose is not."""
        path = f"component.{DOMAIN}.device.{part.label}.name"
        if part.name != _fill(self._english_parts.get(path, ""), part.index):
            return part.name
        return _fill(self._parts.get(path, part.name), part.index)

    def entity(
        self, platform: Platform, model: str, label: str, index: int | None, english: str
    ) -> tuple[str | None, str]:
        """The translation key and the name. A model can have its own word for a common label."""
        for key in (f"{model}_{label}", label):
            if template := self._entities.get(f"component.{DOMAIN}.entity.{platform}.{key}.name"):
                return key, _fill(template, index)
        return None, english
