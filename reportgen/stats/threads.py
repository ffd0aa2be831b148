"""Keeps linear algebra on one thread, since more would change the rounding from one computer to the next."""

from contextlib import AbstractContextManager
from functools import cache
from importlib import import_module

from threadpoolctl import ThreadpoolController


@cache
def _pools() -> ThreadpoolController:
    # SciPy has a BLAS of its own, which is found only once it is loaded.
    import_module("scipy.linalg")
    return ThreadpoolController()


def one_thread() -> AbstractContextManager[object]:
    limit: AbstractContextManager[object] = _pools().limit(limits=1)
    return limit
