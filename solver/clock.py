"""A clock for time limits, which stands still while the computer sleeps."""

from time import monotonic, process_time

PAUSE_SECONDS = 10.0


class AwakeClock:
    """Whether `monotonic` counts sleep differs between systems; on Windows it does. So sleep is told by its effect:
    a long stretch between two readings in which the process did no work. Whoever waits must keep reading the clock.
    """

    def __init__(self) -> None:
        self._last = (monotonic(), process_time(), 0.0)

    @property
    def seconds(self) -> float:
        # One tuple, so that two threads cannot count the same stretch twice.
        then, worked_then, awake = self._last
        now, worked_now = monotonic(), process_time()
        passed = now - then
        worked = worked_now - worked_then
        awake += worked if passed - worked > PAUSE_SECONDS else passed
        self._last = (now, worked_now, awake)
        return awake
