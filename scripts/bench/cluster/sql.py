"""A job's native query, with only the declarations that it needs."""

import re

from study.native import statements

from ..jobs import Job
from .hadoop import TABLES

DECLARATION = re.compile(r"CREATE (?:EXTERNAL TABLE|TABLE|VIEW|TEMPORARY MACRO|FUNCTION) (\w+)")


def query(job: Job) -> str:
    return statements(f"jobs/job{job.number}.sql", TABLES)[0]


def declared_name(statement: str) -> str:
    found = DECLARATION.match(statement)
    if not found:
        raise ValueError(f"this statement declares nothing: {statement}")
    return found[1]


def setup(engine: str, job: Job) -> list[str]:
    """Each declaration costs the engine time, so those that the query never reaches are left out."""
    files = [f"{engine}/functions.sql", f"{engine}/csv.sql", f"{engine}/typed.sql", "views.sql"]
    # A later declaration of a name replaces the earlier one.
    declared = {declared_name(statement): statement for file in files for statement in statements(file, TABLES)}
    needed = [query(job)]
    for name, statement in reversed(declared.items()):
        if any(re.search(rf"\b{name}\b", later) for later in needed):
            needed.insert(0, statement)
    return needed[:-1]
