"""The life of a process in the pool: pickled calls come on standard input, and their answers go to standard output."""

import os
import pickle
import sys
import threading
from queue import SimpleQueue


def serve() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # stray printing must not spoil them
    requests: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(requests,), daemon=True).start()
    while True:
        function, arguments, keywords = pickle.loads(requests.get())
        pickle.dump(function(*arguments, **keywords), answers)
        answers.flush()


def _listen(requests: SimpleQueue[bytes]) -> None:
    """The pipe closes however the parent ends, and this process then ends too, even in the middle of a task."""
    try:
        with os.fdopen(os.dup(sys.stdin.fileno()), "rb") as pipe:
            while True:
                requests.put(pickle.load(pipe))
    finally:
        os._exit(0)
