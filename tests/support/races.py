import threading
from concurrent.futures import ThreadPoolExecutor

from django.db import connection

from registry.core.errors import Refused


def all_at_once(actions):
    """Run each action on its own connection, from one starting line. Returns results, with refusals among them."""
    line = threading.Barrier(len(actions))

    def run(action):
        try:
            connection.ensure_connection()
            line.wait()
            return action()
        except Refused as refusal:
            return refusal
        finally:
            connection.close()

    with ThreadPoolExecutor(len(actions)) as pool:
        return list(pool.map(run, actions))
