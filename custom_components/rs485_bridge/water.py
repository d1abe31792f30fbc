"""Copies each water meter's hourly archive into long-term statistics."""

import asyncio
from datetime import UTC, datetime, timedelta
from typing import Final

from homeassistant.components.recorder.models import (
    StatisticData,
    StatisticMeanType,
    StatisticMetaData,
)
from homeassistant.components.recorder.statistics import (
    async_add_external_statistics,
    get_last_statistics,
    statistics_during_period,
)
from homeassistant.const import UnitOfVolume
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.recorder import get_instance
from homeassistant.helpers.translation import async_get_translations
from homeassistant.util import slugify
from homeassistant.util.dt import utcnow
from homeassistant.util.unit_conversion import VolumeConverter

from .bridge import BridgeConfigEntry
from .const import DOMAIN, LOGGER
from .consumption import HOUR, Hour, Total, hours
from .contract import NUMBER, Description, Json, MalformedError, instant, items, optional
from .device import Change, Device, Notice
from .errors import TOO_LARGE

OVERLAP: Final = 3  # rows; a wrong last total shows only when the next one comes
PAGE: Final = 2000


def statistic_id(description: Description) -> str:
    """A renamed meter keeps it, and with it its place on the energy dashboard."""
    return f"{DOMAIN}:{slugify(description.original_slug)}_volume"


class WaterHistory:
    def __init__(self, hass: HomeAssistant, entry: BridgeConfigEntry) -> None:
        self._hass = hass
        self._entry = entry
        self._tasks: dict[str, asyncio.Task[None]] = {}
        self._imported: dict[str, tuple[str, str]] = {}  # how far each archive reached by then
        self._page_size = PAGE

    @callback
    def notice(self, notice: Notice) -> None:
        device = notice.device
        if notice.change is Change.EVENT or not (reach := self._reach(device)):
            return
        running = device.id in self._tasks and not self._tasks[device.id].done()
        if reach != self._imported.get(device.id) and not running:
            self._tasks[device.id] = self._entry.async_create_background_task(
                self._hass, self._follow(device), f"{DOMAIN} statistics of {device.id}"
            )

    @staticmethod
    def _reach(device: Device) -> tuple[str, str] | None:
        """None while the bridge's copy has holes, which would be taken for the meter's own."""
        first, last = device.value("hourly_from"), device.value("hourly_to")
        complete = device.reachable and device.value("archive_progress") == 100
        if device.listing.model != "bar" or not (complete and first and last):
            return None
        # A record from the future would stay the last for good, while the archive grows.
        next_hour = utcnow().replace(minute=0, second=0, microsecond=0) + timedelta(hours=1)
        return str(first), min(str(last), next_hour.isoformat())

    async def _follow(self, device: Device) -> None:
        while (reach := self._reach(device)) and reach != self._imported.get(device.id):
            try:
                await self._import(device, reach[0])
            except HomeAssistantError as error:
                LOGGER.debug("The archive of %s is left for its next state: %s", device.name, error)
                return
            except MalformedError as error:
                self._entry.runtime_data.log_malformed(device, "result", error)
            self._imported[device.id] = reach

    async def _import(self, device: Device, first: str) -> None:
        if not device.description:
            return
        statistic = statistic_id(device.description)
        seen = self._imported.get(device.id, (None,))[0] == first
        anchor = await get_instance(self._hass).async_add_executor_job(
            _anchor, self._hass, statistic, None if seen else datetime.fromisoformat(first)
        )
        if anchor:
            start = Total(anchor.start + HOUR, anchor.state)
            later = await self._totals(device, start.time + 1)
            totals, drawn = [start, *later], anchor.sum
        else:
            totals, drawn = await self._totals(device, None), 0.0
        rows = await self._hass.async_add_executor_job(_rows, totals, drawn)
        if not rows:
            return

        words = await async_get_translations(
            self._hass, self._hass.config.language, "common", [DOMAIN]
        )
        metadata = StatisticMetaData(
            statistic_id=statistic,
            source=DOMAIN,
            name=f"{device.name} ({words[f'component.{DOMAIN}.common.hourly_archive']})",
            unit_of_measurement=UnitOfVolume.CUBIC_METERS,
            unit_class=VolumeConverter.UNIT_CLASS,
            has_sum=True,
            mean_type=StatisticMeanType.NONE,
        )
        async_add_external_statistics(self._hass, metadata, rows)

    async def _totals(self, device: Device, since: float | None) -> list[Total]:
        # A clock that runs a little fast is welcome, but not one that was set years ahead.
        until = utcnow() + timedelta(hours=1)
        query: Json = {"archive": "hourly", "to": until.isoformat()}
        cursor = datetime.fromtimestamp(since, UTC) if since else None
        totals: list[Total] = []
        while True:
            page = await self._page(
                device, query | ({"from": cursor.isoformat()} if cursor else {})
            )
            for row in items(page, "rows", dict):
                if (volume := optional(row, "volume", *NUMBER)) is not None:
                    time = instant(row, "time").timestamp()
                    totals.append(Total(time, volume, row.get("baseline") is True))
            if page.get("next") is None:
                return totals
            previous, cursor = cursor, instant(page, "next")
            if previous and cursor <= previous:
                raise MalformedError("`next` does not advance")

    async def _page(self, device: Device, query: Json) -> Json:
        """As many rows as fit one packet of the broker."""
        while True:
            try:
                return await self._entry.runtime_data.command(
                    device, "read_archive", query | {"limit": self._page_size}
                )
            except HomeAssistantError as error:
                if error.translation_key != TOO_LARGE or self._page_size == 1:
                    raise
                self._page_size //= 2


def _anchor(hass: HomeAssistant, statistic: str, first: datetime | None) -> Hour | None:
    """The row that an import goes on from. None if the archive reaches before every row."""
    last = get_last_statistics(hass, OVERLAP, statistic, False, {"state", "sum"})
    if not last:
        return None
    row = last[statistic][-1]
    if first and first.timestamp() < row["start"]:
        hour = first.replace(minute=0, second=0, microsecond=0)
        end = hour + timedelta(hours=1)
        if not statistics_during_period(hass, hour, end, {statistic}, "hour", None, {"sum"}):
            return None
    return Hour(row["start"], row["state"] or 0.0, row["sum"] or 0.0)


def _rows(totals: list[Total], drawn: float) -> list[StatisticData]:
    return [
        StatisticData(start=datetime.fromtimestamp(hour.start, UTC), state=hour.state, sum=hour.sum)
        for hour in hours(totals, drawn)
    ]
