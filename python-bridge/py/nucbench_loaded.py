"""Lists the files that this process loads in the file NUCBENCH_LOADED, a path to a line.

The harness measures a stored run again when one of them has changed. Each path is written as soon
as it is seen, because the workers of a pool are killed and never reach an exit handler.
"""

import atexit
import os
import sys
from importlib.util import source_from_cache

_STANDARD_LIBRARY = os.path.dirname(os.__file__) + os.sep
# As in harness/worker/loaded-files.ts.
_STARTED_A_PROGRAM = "?"
_SCRIPT_ENDINGS = (".py", ".sh", ".js", ".mjs", ".cjs", ".jl", ".R", ".r", ".m")
_list_file = os.environ.get("NUCBENCH_LOADED")
_listed = set()


def _append(line: str) -> None:
    if line in _listed:
        return
    _listed.add(line)
    try:
        with open(_list_file, "ab") as file:
            file.write(os.fsencode(line) + b"\n")
    except OSError:
        # A process that outlives its run finds the run's folder gone, and must not fail for that.
        pass


def _list(name: object) -> None:
    if not isinstance(name, (str, bytes, os.PathLike)):
        return
    path = os.path.abspath(os.fsdecode(name))
    if path.endswith(".pyc"):
        # Python opens only the cached bytecode of a module that has some, but edits go to its source.
        try:
            path = source_from_cache(path)
        except ValueError:
            pass
    # Python's version, which is recorded, stands for its standard library.
    if not path.startswith(_STANDARD_LIBRARY) or "-packages" in path:
        _append(path)


def _list_program(program: object, words: list, folder: object = None) -> None:
    """We cannot see what another program loads, but we can list it and the scripts that it is given."""
    _append(_STARTED_A_PROGRAM)
    texts = [os.fsdecode(word) for word in words]
    # A shell's whole command line is one word.
    parts = [part.strip("'\"") for text in texts for part in text.split()]
    scripts = [name for name in (*texts, *parts) if name.endswith(_SCRIPT_ENDINGS)]
    for name in (os.fsdecode(program), *scripts):
        _list(os.path.join(os.fsdecode(folder or ""), name))


def _notice(event: str, arguments: tuple) -> None:
    if event == "open":
        if arguments[2] & os.O_ACCMODE == os.O_RDONLY:
            _list(arguments[0])
    elif event == "import":
        # It has a file name only for a compiled extension, which Python does not open itself.
        _list(arguments[1])
    elif event == "ctypes.dlopen":
        _list(arguments[0])
    elif event == "subprocess.Popen":
        _list_program(*arguments[:3])
    elif event in ("os.exec", "os.posix_spawn") and not isinstance(arguments[0], int):
        _list_program(*arguments[:2])
    elif event == "os.system":
        _list_program((arguments[0].split() or [""])[0], arguments)


def list_modules() -> None:
    """Adds the modules that were loaded before this one, or by means that raise no audit event."""
    if _list_file:
        for module in list(sys.modules.values()):
            path = getattr(module, "__dict__", {}).get("__file__")
            if isinstance(path, str) and path not in _listed:
                _list(path)


if _list_file:
    sys.addaudithook(_notice)
    atexit.register(list_modules)
