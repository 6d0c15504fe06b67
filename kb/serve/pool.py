"""The worker processes. Oxigraph cannot be interrupted, so work is stopped by killing the process that does it."""

import asyncio
import json
import os
import signal
import sys
from asyncio.subprocess import PIPE, Process
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict
from typing import Any

from kb.serve.limits import Limits, Refusal

MAX_WAITING = 256


class Pool:
    """A worker is started when a job finds none idle, so one that was killed is replaced when it is missed."""

    def __init__(self, settings: Mapping[str, Any], limits: Limits) -> None:
        self._settings = {**settings, "limits": asdict(limits)}
        self._limits = limits
        self._turns = asyncio.Semaphore(limits.workers)
        self._idle: list[Process] = []
        self._jobs = 0

    async def run(self, job: str, **arguments: Any) -> tuple[str, bytes]:
        """The media type and the body of the answer. Cancelling this kills the worker."""
        if self._jobs >= self._limits.workers + MAX_WAITING:
            raise Refusal(503, "too many requests are waiting; try again later")
        self._jobs += 1
        try:
            async with self._turns:
                worker = await self._take()
                reply = await self._ask(worker, {"job": job, "arguments": arguments}, self._limits.seconds)
                self._idle.append(worker)
        finally:
            self._jobs -= 1
        status, media_type, body = reply
        if status != 200:
            raise Refusal(status, body.decode())
        return media_type, body

    async def warm(self) -> None:
        self._idle.append(await self._take())

    async def close(self) -> None:
        while self._idle:
            await _kill(self._idle.pop())

    async def _take(self) -> Process:
        while self._idle:
            if (worker := self._idle.pop()).returncode is None:
                return worker
        worker = await asyncio.create_subprocess_exec(
            *(sys.executable, "-P", "-m", "kb.serve.worker"),
            stdin=PIPE,
            stdout=PIPE,
            stderr=PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            start_new_session=True,  # so that Ctrl-C reaches only the server
        )
        await self._ask(worker, self._settings, None)
        return worker

    async def _ask(self, worker: Process, message: Mapping[str, Any], seconds: float | None) -> tuple[int, str, bytes]:
        assert worker.stdin and worker.stdout
        try:
            async with asyncio.timeout(seconds):
                worker.stdin.write(json.dumps(message).encode() + b"\n")
                status, media_type, length = json.loads(await worker.stdout.readuntil())
                return status, media_type, await worker.stdout.readexactly(length)
        except TimeoutError:
            await _kill(worker)
            raise Refusal(503, f"the query was stopped at the limit of {seconds:g} s (--timeout)") from None
        except asyncio.IncompleteReadError:
            raise self._death(await _kill(worker)) from None
        except BaseException:
            await _kill(worker)
            raise

    def _death(self, last_words: str) -> Refusal:
        if any(sign in last_words for sign in ("memory allocation", "MemoryError", "bad_alloc")):
            return Refusal(503, f"the work was stopped at the limit of {self._limits.memory_mb:g} MB (--max-memory)")
        return Refusal(500, "the process that ran the query ended without an answer")


async def _kill(worker: Process) -> str:
    """Returns what it wrote to stderr."""
    if worker.returncode is None:
        with suppress(OSError):  # `worker.kill` would reap one that has just died, and asyncio would complain of that
            os.kill(worker.pid, getattr(signal, "SIGKILL", signal.SIGTERM))
    _, errors = await asyncio.shield(worker.communicate())
    return errors.decode(errors="replace")
