"""The program of one process of the pool. Pickled calls come on standard input, and answers go to standard output."""

import os
import pickle
import sys
import threading
from queue import SimpleQueue
from typing import BinaryIO

_STDOUT_DESCRIPTOR = 1


def serve() -> None:
    """Answer calls, one at a time, until the parent closes the pipe."""
    answer_pipe = _take_over_stdout()
    requests: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_receive_requests, args=(requests,), daemon=True).start()
    while True:
        function, arguments, keywords = pickle.loads(requests.get())
        answer = function(*arguments, **keywords)
        pickle.dump(answer, answer_pipe)
        answer_pipe.flush()


def _take_over_stdout() -> BinaryIO:
    """The pipe to the parent. From now on, whatever is printed is discarded, so that it cannot spoil an answer."""
    pipe = os.fdopen(os.dup(_STDOUT_DESCRIPTOR), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), _STDOUT_DESCRIPTOR)
    return pipe


def _receive_requests(requests: SimpleQueue[bytes]) -> None:
    """Queue each request. The pipe closes however the parent ends; this process then ends too, even during a task."""
    try:
        with os.fdopen(os.dup(sys.stdin.fileno()), "rb") as request_pipe:
            while True:
                requests.put(pickle.load(request_pipe))
    finally:
        os._exit(0)
