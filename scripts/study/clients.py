"""The engines' commands, wherever they are installed, and their versions."""

import os
import re
import subprocess
import sys
from pathlib import Path

from bench.measure import Command

from .ways import WITH_ENGINE

HOMES = ["HADOOP_HOME", "HIVE_HOME", "SPARK_HOME"]
CLIENTS = {"hadoop": "hadoop", "hive": "hive", "spark": "spark-submit"}
NOT_AVAILABLE = "not available"
# Without these, the fetched engines would follow the settings of the user's own cluster.
ONLY_FETCHED = ["env", "-u", "HADOOP_CONF_DIR", "-u", "YARN_CONF_DIR", "MILLRACE_ENGINES=cached"]
# Beeline takes `-u millrace` to mean the URL in this variable, which `ps` does not show.
URL_VARIABLE = "BEELINE_URL_MILLRACE"
SECRET_IN_URL = re.compile(r"(?i)((?:password|pwd|secret|token|jwt)=)[^;\n]+|(hive2://[^/;:\s]*:)[^/;\s]*(?=@)")


def add_homes_to_path() -> None:
    """So that an engine under HADOOP_HOME, HIVE_HOME or SPARK_HOME answers to its name, after any on PATH."""
    folders = [f"{os.environ[home]}/bin" for home in HOMES if os.environ.get(home)]
    os.environ["PATH"] = os.pathsep.join([os.environ.get("PATH", os.defpath), *folders])


def with_engine(engines: str, only_fetched: bool) -> list[str | Path]:
    """What stands before a command that needs these engines on this machine."""
    return [*(ONLY_FETCHED if only_fetched else []), WITH_ENGINE, engines]


def engine_version(platform: str, prefix: Command) -> str:
    """Also fetches the engine where that is needed, so that no timed run pays for it."""
    command = [*prefix, CLIENTS[platform], "version" if platform == "hadoop" else "--version"]
    asked = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, check=False)
    said = asked.stdout + asked.stderr
    found = re.search(r"(?:^Hadoop|^Hive|\\ +version) (\d[\w.-]*)", said, re.MULTILINE)
    return found[1] if found and asked.returncode == 0 else f"{NOT_AVAILABLE}: {said.strip()[-300:]}"


def revealed(url: str) -> str:
    """The JDBC URL with the value of each `${VARIABLE}` in it."""
    try:
        return re.sub(r"\$\{(\w+)\}", lambda found: os.environ[found[1]], url)
    except KeyError as variable:
        raise ValueError(f"the URL names the variable {variable}; export it") from None


def run_beeline(url: str, options: list[str], script: Path) -> int:
    """Beeline repeats its URL in what it says, so that reaches stderr without the passwords."""
    with subprocess.Popen(
        ["beeline", "-u", "millrace", *options, "-f", script],
        cwd=script.parent,
        env=os.environ | {URL_VARIABLE: revealed(url)},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    ) as beeline:
        for line in beeline.stdout or []:
            sys.stderr.write(SECRET_IN_URL.sub(r"\1\2***", line))
    return beeline.returncode
