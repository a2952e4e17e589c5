"""Lets a solver's script use multiprocessing without an `if __name__ == "__main__"` guard.

Under the start methods spawn and forkserver, every worker runs the script again to learn its
functions. In a worker, nucbench.serve must therefore return at once, and a pool that the script
makes at its top level must not start workers of its own.
"""

import sys


def is_starting_worker() -> bool:
    """multiprocessing sets this mark while it runs the script in a new worker."""
    process = sys.modules.get("multiprocessing.process")
    return bool(process and getattr(process.current_process(), "_inheriting", False))


def restore() -> None:
    """Gives the worker the real Pool back, once the script has reached nucbench.serve."""
    if _real_pool:
        pool.Pool = _real_pool


_real_pool = None
if is_starting_worker():
    from multiprocessing import pool

    class _PoolOfOneThread(pool.ThreadPool):
        def __init__(self, _processes=None, initializer=None, initargs=(), *_, **__) -> None:
            _real_pool.__init__(self, 1, initializer, initargs)

    _real_pool, pool.Pool = pool.Pool, _PoolOfOneThread
