"""The benchmark on a test cluster; see docs/performance.md."""
