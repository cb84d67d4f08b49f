"""The jobs, with their default options, as DuckDB and Polars queries."""
