"""On a shared machine one core can be 40% slower than another for seconds, and the system tends to put two programs
that take turns on different ones. So contenders are compared on the same core."""

import os
import sys


def stay_on_one_core() -> None:
    """For this process and all that it starts."""
    if sys.platform == "linux":
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
