"""Keeps a model's linear algebra on one thread."""

from collections.abc import Callable
from functools import cache, wraps
from typing import ParamSpec, TypeVar

from threadpoolctl import ThreadpoolController

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
_controller = cache(ThreadpoolController)


def on_one_thread(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """NumPy and SciPy each bring a pool of threads. On small matrices the two spend longer waiting than working."""

    @wraps(function)
    def limited(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        with _controller().limit(limits=1, user_api="blas"):
            return function(*arguments, **keywords)

    return limited
