"""Compiles Coq sources in a scratch folder, reusing what was compiled from the same content."""

from __future__ import annotations

import os
import platform
import re
import shutil
import subprocess
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from graphlib import CycleError, TopologicalSorter
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory

import matchcheck as mc

LIBRARY = "Blockers"
SECONDS_A_FILE = 600
# Every wait is this short, since older Pythons on Windows see Ctrl-C only between waits.
_POLL_SECONDS = 0.1
INSTALL = (
    "on Debian or Ubuntu, run `sudo apt-get install coq libcoq-mathcomp-ssreflect`; elsewhere, "
    "`opam install coq.8.16.1 coq-mathcomp-ssreflect.1.15.0`"
)
_PROBE = "From mathcomp Require ssreflect path div finset.\n"


class Refused(Exception):
    """Coq did not accept a file. The message says why."""


def cache_folder() -> Path | None:
    if base := os.environ.get("XDG_CACHE_HOME"):
        return Path(base, "matchcheck", "coq")
    with suppress(RuntimeError):  # no home folder
        return Path.home() / ".cache" / "matchcheck" / "coq"
    return None


class Build:
    """`failures` says why each module that did not compile did not."""

    def __init__(self, folder: Path, sources: Mapping[str, str], cache: Path | None) -> None:
        self.folder, self.sources = folder, sources
        self.failures: dict[str, str] = {}
        self.compiled: list[str] = []
        self._cache = cache
        self._abandoned = False
        coqc = shutil.which("coqc")
        if coqc is None:
            raise mc.InputError(f"Coq is not installed (no coqc on the PATH); {INSTALL}")
        self._coqc = os.path.abspath(coqc)
        try:
            self.version = self._call("--print-version").partition(" ")[0]
            self.run("Probe", _PROBE)
            # A compiled file holds the checksums of its libraries, so this changes with them.
            probe = self._object("Probe").read_bytes()
        except (Refused, FileNotFoundError) as why:
            raise mc.InputError(
                f"Coq with MathComp does not work here ({why}); {INSTALL}"
            ) from None
        self._machine = f"{platform.node()} {self.version}".encode() + probe

    def run(self, module: str, text: str) -> str:
        """Compiles a file beside the others, and returns what it printed."""
        (self.folder / f"{module}.v").write_text(text, "utf-8")
        return self._call("-q", "-noglob", "-w", "-all", "-Q", ".", LIBRARY, f"{module}.v")

    def compile(
        self,
        modules: Iterable[str],
        jobs: int,
        progress: Callable[[int, int], None] = lambda done, total: None,
    ) -> None:
        """Compiles these modules and all that they require, `jobs` at a time."""
        graph: dict[str, list[str]] = {}
        waiting = list(modules)
        while waiting:
            if (module := waiting.pop()) not in graph:
                graph[module] = self._required(module)
                waiting += graph[module]
        order = TopologicalSorter(graph)
        try:
            order.prepare()
        except CycleError as cycle:
            names = " requires ".join(f"{name}.v" for name in reversed(cycle.args[1]))
            raise mc.InputError(f"{names}; break that circle, or reinstall matchcheck") from None
        running: dict[Future[None], str] = {}
        pool, done = ThreadPoolExecutor(jobs), 0
        try:
            while order.is_active():
                progress(done, len(graph))
                running |= {pool.submit(self._one, m, graph[m]): m for m in order.get_ready()}
                for future in wait(running, _POLL_SECONDS, FIRST_COMPLETED).done:
                    future.result()
                    order.done(running.pop(future))
                    done += 1
        except BaseException:
            self._abandoned = True
            raise
        finally:
            pool.shutdown(cancel_futures=True)

    def _required(self, module: str) -> list[str]:
        sentences = re.findall(
            r"\bRequire\b(.*?)\.\s", without_comments(self.sources[module]), re.S
        )
        return sorted(self.sources.keys() & re.findall(r"\w+", " ".join(sentences)))

    def _one(self, module: str, required: list[str]) -> None:
        if module in self.failures or self._object(module).exists():
            return
        if failed := [self.failures[name] for name in required if name in self.failures]:
            self.failures[module] = failed[0]
            return
        inputs = [self._machine, module.encode(), self.sources[module].encode()]
        inputs += [self._object(name).read_bytes() for name in required]
        key = b"".join(sha256(one).digest() for one in inputs)
        if (kept := self._recall(module, key)) is not None:
            self._object(module).write_bytes(kept)
            return
        try:
            self.run(module, self.sources[module])
        except Refused as why:
            self.failures[module] = f"{module}.v does not compile: {why}"
        else:
            self.compiled.append(module)
            self._keep(module, key)

    def _recall(self, module: str, key: bytes) -> bytes | None:
        """An entry opens with a checksum of its inputs and itself: stale or damaged, it fails."""
        if self._cache:
            with suppress(OSError):
                entry = (self._cache / module).read_bytes()
                if entry[:32] == sha256(key + entry[32:]).digest():
                    return entry[32:]
        return None

    def _keep(self, module: str, key: bytes) -> None:
        # A torn write fails its checksum, so runs that share the cache need no lock.
        if self._cache:
            with suppress(OSError):
                made = self._object(module).read_bytes()
                self._cache.mkdir(parents=True, exist_ok=True)
                (self._cache / module).write_bytes(sha256(key + made).digest() + made)

    def _object(self, module: str) -> Path:
        return self.folder / f"{module}.vo"

    def _call(self, *arguments: str) -> str:
        try:
            process = subprocess.Popen(
                [self._coqc, *arguments],
                cwd=self.folder,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                encoding="utf-8",
                errors="replace",
            )
        except OSError as error:
            raise Refused(f"coqc cannot be run: {error.strerror}") from None
        with process:
            try:
                printed, complaint = self._output(process)
            finally:
                process.kill()
        if process.returncode:
            raise Refused(one_line(complaint) or f"coqc stopped with status {process.returncode}")
        return printed

    def _output(self, process: subprocess.Popen[str]) -> tuple[str, str]:
        end = time.monotonic() + SECONDS_A_FILE
        while time.monotonic() < end:
            if self._abandoned:
                raise Refused("the build was interrupted")
            with suppress(subprocess.TimeoutExpired):
                return process.communicate(timeout=_POLL_SECONDS)
        raise Refused(f"coqc did not finish in {SECONDS_A_FILE} s")


@contextmanager
def building(sources: Mapping[str, str], cache: Path | None) -> Iterator[Build]:
    """`sources` maps a module's name to its text. Raises InputError if Coq is missing."""
    with TemporaryDirectory(prefix="matchcheck-coq-") as folder:
        yield Build(Path(folder), sources, cache)


def without_comments(text: str) -> str:
    depth, kept = 0, []
    for piece in re.split(r"(\(\*|\*\))", text):
        if piece == "(*":
            depth += 1
        elif piece == "*)" and depth:
            depth -= 1
        elif not depth:
            kept.append(piece)
    return " ".join(kept)


def one_line(message: str, most: int = 400) -> str:
    words = " ".join(message.split())
    return words if len(words) <= most else f"{words[:most]}..."
