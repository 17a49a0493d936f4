"""The child processes of `tallywood serve`."""

import logging
import os
import subprocess
import sys
import threading
from dataclasses import dataclass, field

logger = logging.getLogger(__name__)
SECONDS_TO_STOP = 5
CHILD_SETTINGS = {
    # Django's checks load every page's code, which doubles a worker's start.
    "CELERY_SKIP_CHECKS": "1",
    # Whoever runs `serve` as root has chosen to. Celery would say so twice at each start.
    "C_FORCE_ROOT": "1",
    "PYTHONWARNINGS": "ignore:::celery.platforms",
}


@dataclass
class Child:
    name: str
    module_arguments: list[str]
    restart: bool = True
    process: subprocess.Popen[bytes] = field(init=False)

    def start(self) -> None:
        self.process = subprocess.Popen(
            # -P keeps the working folder off the import path, where it could shadow the installed package.
            [sys.executable, "-P", "-m", *self.module_arguments],
            env={**CHILD_SETTINGS, **os.environ, "TALLYWOOD_PARENT_PID": str(os.getpid())},
            stdin=subprocess.DEVNULL,
            # Ctrl-C reaches only the parent, which then stops its children in order.
            start_new_session=True,
        )


class Supervisor:
    """Starts the children, restarts those that die, and stops them all on exit."""

    def __init__(self, children: list[Child]) -> None:
        self._children = children
        self._stopping = threading.Event()
        self._watcher = threading.Thread(target=self._watch, daemon=True)

    def __enter__(self) -> "Supervisor":
        for child in self._children:
            child.start()
        self._watcher.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stopping.set()
        self._watcher.join()
        for child in self._children:
            child.process.terminate()
        for child in self._children:
            try:
                child.process.wait(SECONDS_TO_STOP)
            except subprocess.TimeoutExpired:
                # Its job is safe in the job table.
                child.process.kill()
                child.process.wait()

    def _watch(self) -> None:
        while not self._stopping.wait(2):
            for child in self._children:
                if child.process.poll() is not None and child.restart:
                    logger.warning(
                        "The %s ended with code %s. Starting it again.", child.name, child.process.returncode
                    )
                    child.start()
