"""How the kernel is compiled, and where the machine code is kept."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from platformdirs import user_cache_dir

Function = TypeVar("Function", bound=Callable[..., Any])

# The kernel allocates nothing, so reference counts (_nrt) would only cost time. Without the GIL, a worker's
# heartbeat and a second search run beside it.
_njit: Any = partial(numba.njit, nogil=True, _nrt=False, error_model="numpy", no_cfunc_wrapper=True)
_config: Any = numba.config


def kernel(function: Function) -> Function:
    """A function that only other compiled functions call."""
    return cast(Function, _njit(no_cpython_wrapper=True)(function))


def inline(function: Function) -> Function:
    """A kernel function so small that passing it the state would cost more than running it."""
    return cast(Function, _njit(no_cpython_wrapper=True, forceinline=True)(function))


def entry(function: Function) -> Function:
    """A kernel function that Python calls. It is cached on disk, with all that it calls."""
    usual, _config.CACHE_DIR = _config.CACHE_DIR, _cache_folder()
    try:
        return cast(Function, _njit(cache=True)(function))
    except RuntimeError:  # no folder can be written: compile in every process
        return cast(Function, _njit()(function))
    finally:
        _config.CACHE_DIR = usual


def _cache_folder() -> str:
    """Named after all the kernel's sources, because numba notices a change only in an entry's own file."""
    sources = [path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))]
    digest = hashlib.sha256(b"".join(sources)).hexdigest()[:16]
    return str(Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_dir("damrounds"), f"kernel-{digest}"))
