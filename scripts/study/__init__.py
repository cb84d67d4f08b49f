"""Runs jobs on every engine at several sizes and reports on them. Run it with `make study`."""
