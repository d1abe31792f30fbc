"""Whether this machine's clock is known to be right."""

import ctypes
import sys

TIME_ERROR = 5  # what ntp_adjtime returns while no time service steers the clock
TIMEX_SIZE = 512  # more than `struct timex` takes on any machine; all zeros only asks


def synchronised() -> bool:
    """Whether the kernel says that a time service, such as NTP, keeps the clock.

    False where it does not tell: on Windows, and in a sandbox that forbids the question.
    """
    if sys.platform == "win32":
        return False
    library = ctypes.CDLL(None)
    ask = getattr(library, "ntp_adjtime", None) or getattr(library, "adjtimex", None)
    return ask is not None and 0 <= ask(ctypes.create_string_buffer(TIMEX_SIZE)) < TIME_ERROR
