"""Names in the installation's language. What has no translation keeps the bridge's English."""

import re

from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers.translation import async_get_cached_translations

from .const import DOMAIN
from .contract import Part


def escape_markdown(text: str) -> str:
    """Somebody's text, for a dialog that would read it as Markdown."""
    return re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", " ".join(text.split()))


def _fill(template: str, index: int | str | None) -> str:
    return template.replace("{index}", str(index))


class Names:
    def __init__(self, hass: HomeAssistant) -> None:
        language = hass.config.language
        self._entities = async_get_cached_translations(hass, language, "entity", DOMAIN)
        self._parts = async_get_cached_translations(hass, language, "device", DOMAIN)
        common = async_get_cached_translations(hass, language, "common", DOMAIN)
        self._joined = common.get(f"component.{DOMAIN}.common.part_entity", "{part} {name}")
        self._english_parts = async_get_cached_translations(hass, "en", "device", DOMAIN)

    def part(self, part: Part) -> str:
        """`Tank 3` is translated, and a name that somebody chose is not."""
        path = f"component.{DOMAIN}.device.{part.kind}.name"
        if part.name != _fill(self._english_parts.get(path, ""), part.index):
            return part.name
        return _fill(self._parts.get(path, part.name), part.index)

    def within(self, part: Part, name: str) -> str:
        """The name of an entity whose part is no device: `Cable 3 Maximum`."""
        return self._joined.format(part=self.part(part), name=name)

    def entity(
        self, platform: Platform, label: str, index: int | None, english: str
    ) -> tuple[str | None, str]:
        """The translation key and the name."""
        if template := self._entities.get(f"component.{DOMAIN}.entity.{platform}.{label}.name"):
            return label, _fill(template, index)
        return None, english
