"""Makes a Python function a solver of nucbench. The harness puts this file on the path.

    import nucbench

    def solve(problem):
        return X, iterations

    nucbench.serve(solve, forms=["penalised"])

docs/plugins.md describes the problem. solvers/external/live-call.ts is the other side.
"""

import json
import math
import os
import platform
import re
import resource
import sys
import time
from contextlib import contextmanager
from typing import Any, Callable, Iterator, Optional, Sequence, Tuple

import numpy as np

import nucbench_loaded
import nucbench_pools

__all__ = ["Problem", "serve"]

# The numbers of the iterates that are kept grow by this factor, so a long run keeps only a few.
_TRACE_SPACING = 1.3


def _proc(name: str) -> str:
    try:
        with open("/proc/" + name, encoding="latin1") as file:
            return file.read()
    except OSError:
        return ""


def _memory(field: str) -> float:
    found = re.search(field + r":\s*(\d+)", _proc("self/status"))
    if found:
        return 1024 * float(found[1])
    unit = 1 if sys.platform == "darwin" else 1024
    return unit * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def _waited() -> float:
    """Seconds that other work has kept this thread off the CPU."""
    fields = _proc("thread-self/schedstat").split()
    return float(fields[1]) / 1e9 if fields else math.nan


class _Cost:
    """Adds up the wall time, the CPU time and the waiting of `with` blocks."""

    def __init__(self) -> None:
        self.total = np.zeros(3)
        self.began = self._cpu = self._waited = 0.0

    def __enter__(self) -> None:
        self._waited, self._cpu, self.began = _waited(), time.process_time(), time.perf_counter()

    def __exit__(self, *_: object) -> None:
        wall, cpu = time.perf_counter() - self.began, time.process_time() - self._cpu
        self.total += [wall, cpu, _waited() - self._waited]


class Problem:
    """Has `diagonal`, `H` and `weights`, or with `input: original`, `A`, `B` and `W`.

    packProblem in solvers/external/live-call.ts gives the layout of `packed`.
    """

    def __init__(self, packed: np.ndarray, options: dict) -> None:
        p, q, l = (int(size) for size in packed[:3])
        self.shape = (p, q)
        self.lambda_, self.radius, self.residual = (
            None if math.isnan(value) else float(value) for value in packed[3:6]
        )
        self.tolerance, self._limit = float(packed[6]), float(packed[7])
        self.options = options

        def matrix(first: int, rows: int, columns: int) -> np.ndarray:
            return packed[first : first + rows * columns].reshape(columns, rows).T.copy()

        if l > 0:
            self.A, self.B = matrix(11, l, p), matrix(11 + l * p, l, q)
            self.W = matrix(11 + l * (p + q), q, q) if packed[10] else None
        else:
            self.diagonal, self.H = packed[11 : 11 + p].copy(), matrix(11 + p, p, q)
            self.weights = matrix(11 + p + p * q, q, 1)[:, 0] if packed[10] else None
        self.start = matrix(packed.size - p * q, p, q) if packed[9] else None

        self._next_iterate = 0.0 if packed[8] else math.inf
        self._iterates: list = []
        self._call, self._tracing, self._modelling = _Cost(), _Cost(), _Cost()

    def _seconds(self) -> float:
        apart = self._tracing.total[0] + self._modelling.total[0]
        return time.perf_counter() - self._call.began - apart

    def seconds_left(self) -> float:
        """Return when this reaches 0, and your best point is graded."""
        return self._limit - self._seconds() - self._modelling.total[0]

    def report(self, k: int, X: Any) -> None:
        """Reports an iterate for the convergence charts. X may be a function that makes it."""
        if k < self._next_iterate:
            return
        seconds = self._seconds()
        with self._tracing:
            entries = np.asarray(X() if callable(X) else X, dtype=float).flatten(order="F")
            self._iterates.append(np.concatenate([[k, seconds, entries.size], entries]))
        self._next_iterate = max(k + 1, k * _TRACE_SPACING)

    @contextmanager
    def modelling(self) -> Iterator[None]:
        """Time inside this block is recorded as `modellingSeconds`, apart from the solve."""
        with self._modelling:
            yield


def _call(solve: Callable, problem: Problem) -> Tuple[np.ndarray, float, str, np.ndarray]:
    with problem._call:
        returned = solve(problem)
    X, iterations, verdict, *_ = (*(returned if isinstance(returned, tuple) else [returned]), None, None)
    if X is None:
        raise ValueError("solve returned no X")
    X = np.asarray(X)
    is_vector = X.ndim == 1 and 1 in problem.shape and X.size == max(problem.shape)
    if X.dtype.kind not in "fiu" or not (X.shape == problem.shape or is_vector):
        raise ValueError(f"X must be real and of shape {problem.shape}, not {X.dtype} {X.shape}")
    count = float(iterations) if isinstance(iterations, (int, float, np.number)) else math.nan
    cost = problem._call.total - problem._tracing.total - problem._modelling.total
    return X.astype(float).flatten(order="F"), count, "" if verdict is None else str(verdict), cost


def _put(path: str, content: bytes) -> None:
    with open(path, "wb") as file:
        file.write(content)


def _answer_requests(solve: Callable, folder: str) -> None:
    idle_bytes = _memory("VmRSS")
    with open(os.environ["NUCBENCH_REQUESTS"], "rb", buffering=0) as requests:
        while True:
            nucbench_loaded.list_modules()
            sys.stdout.flush()
            _put(os.environ["NUCBENCH_RESPONSES"], b"\1")
            if requests.read(1) != b"\1":
                return
            with open(folder + "/options.json", encoding="utf-8") as file:
                options = json.load(file)
            problem = Problem(np.fromfile(folder + "/input.f64"), options)
            X, iterations, verdict, cost = _call(solve, problem)
            modelling = problem._modelling.total[0] or math.nan
            header = [*cost, modelling, idle_bytes, _memory("VmHWM"), iterations]
            _put(folder + "/output.f64", np.concatenate([header, X]).tobytes())
            _put(folder + "/verdict.txt", verdict.encode(errors="replace"))
            _put(folder + "/trace.f64", b"".join(each.tobytes() for each in problem._iterates))


def _place_of(error: Exception) -> str:
    """The last line of the user's own code that the error passed through."""
    import traceback

    libraries = (os.path.dirname(__file__), os.path.dirname(os.__file__), "<")
    for frame in reversed(traceback.extract_tb(error.__traceback__)):
        if not frame.filename.startswith(libraries) and "-packages" not in frame.filename:
            return f" ({os.path.basename(frame.filename)}, line {frame.lineno})"
    return ""


def _describe(forms: Optional[Sequence[str]], version: Optional[str], weights: bool) -> None:
    libraries = re.search(r"lib(mkl|blis|openblas|scipy_openblas|blas)\w*[.-]", _proc("self/maps"))
    versions = [version, "Python " + platform.python_version(), "numpy " + np.__version__]
    description = {
        "forms": [forms] if isinstance(forms, str) else forms and list(forms),
        "version": ", ".join(str(each) for each in versions if each is not None),
        "weights": bool(weights),
        "blas": libraries and libraries[1],
    }
    print("\nnucbench|" + json.dumps(description), flush=True)


def serve(
    solve: Callable[[Problem], Any],
    forms: Optional[Sequence[str]] = None,
    version: Optional[str] = None,
    weights: bool = False,
) -> None:
    """Hands `solve` to the harness. It returns X, (X, iterations) or (X, iterations, verdict)."""
    if nucbench_pools.is_starting_worker():
        nucbench_pools.restore()
        return
    if os.environ.get("NUCBENCH_DESCRIBE"):
        _describe(forms, version, weights)
        return
    if "NUCBENCH_REQUESTS" not in os.environ:
        sys.exit("give nucbench the path of a .py file that has the line 'import nucbench'")
    folder = os.environ["NUCBENCH_FOLDER"]
    try:
        _answer_requests(solve, folder)
    except Exception as error:
        kind = "MemoryError" if isinstance(error, MemoryError) else type(error).__name__
        text = f"{kind}\n{kind}: {error}{_place_of(error)}"
        _put(folder + "/error.txt", text.encode(errors="replace"))
        raise
