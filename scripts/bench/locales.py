"""The locale that most people's `sort` runs under."""

import functools
import os
import subprocess

from .machine import cache
from .measure import Failure

ENGLISH = "en_US.UTF-8"


def collates(variables: dict[str, str]) -> bool:
    """Under a locale that is not installed, `sort` falls back to bytes without a word."""
    done = subprocess.run(["sort"], input=b"B\na\n", capture_output=True, env=os.environ | variables, check=True)
    return done.stdout == b"a\nB\n"


@functools.cache
def english() -> dict[str, str]:
    """The variables that select it. If the system lacks it, it is compiled into the cache."""
    installed = {"LC_ALL": ENGLISH}
    if collates(installed):
        return installed
    folder = cache() / "bench" / "locales"
    compiled = installed | {"LOCPATH": str(folder)}
    if not collates(compiled):
        folder.mkdir(parents=True, exist_ok=True)
        subprocess.run(["env", "localedef", "-i", "en_US", "-f", "UTF-8", folder / ENGLISH], check=False)
    if not collates(compiled):
        raise Failure(f"the locale {ENGLISH} is missing and cannot be compiled (on Debian: apt install locales)")
    return compiled
