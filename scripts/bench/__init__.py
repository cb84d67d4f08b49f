"""Times Millrace against DuckDB and Polars. Run it with `make bench`."""
