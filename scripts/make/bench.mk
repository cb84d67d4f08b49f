# Settings reach the recipes through the environment, so the shell never parses them.
export JOBS SCALE REPEATS SECTIONS

.PHONY: bench bench-publish test-bench

bench: build ## Time the jobs against DuckDB and Polars [JOBS= SCALE=1 REPEATS=3 SECTIONS="main pipe"|all]
	@scripts/bench/python -m bench --bin "$(BIN)" --jobs "$$JOBS" --scale "$${SCALE:-1}" \
		--repeats "$${REPEATS:-3}" --sections "$$SECTIONS"

bench-publish: ## Write the latest benchmark results to docs/performance.md and its chart
	@scripts/bench/python -m bench --scale "$${SCALE:-1}" --sections publish

test-bench: build ## Test the benchmark harness and the peers' queries
	@cargo test --quiet --example generate
	@BIN="$(BIN)" scripts/bench/python -m pytest -q -p no:cacheprovider scripts/bench/tests
