"""The hysteresis that keeps a warning from flickering."""


def exceeds(value: float | None, limit: float, hysteresis: float, raised: bool) -> bool | None:
    """On at the limit, and off again only at `hysteresis` below it."""
    if value is None:
        return None
    return value > limit - hysteresis if raised else value >= limit
