"""On the PYTHONPATH of a test's own server, this keeps the clock of each of its processes at the day in a file."""

import os
import threading
import time
from datetime import datetime
from pathlib import Path

import time_machine

DAY_FILE = Path(os.environ["MOVED_CLOCK"])


def noon_of(day):
    return datetime.fromisoformat(f"{day}T12:00:00+00:00").timestamp()


def follow(clock, day):
    while DAY_FILE.exists():
        if (wanted := DAY_FILE.read_text()) != day:
            clock.move_to(noon_of(day := wanted))
        time.sleep(0.05)


first_day = DAY_FILE.read_text()
threading.Thread(target=follow, args=[time_machine.travel(noon_of(first_day)).start(), first_day], daemon=True).start()
