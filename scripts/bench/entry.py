"""How the benchmarks end."""

import sys
from collections.abc import Callable
from typing import NoReturn

from .measure import Failure


def exit_with(main: Callable[[], int]) -> NoReturn:
    """Exits with the status that `main` returns. A `Failure` or Ctrl-C leaves no traceback."""
    try:
        sys.exit(main())
    except Failure as failure:
        sys.exit(str(failure))
    except KeyboardInterrupt:
        sys.exit(130)
