override JOBS := $(value JOBS)
override SECTIONS := $(value SECTIONS)
export JOBS SECTIONS SCALE REPEATS

.PHONY: bench bench-publish test-bench

bench: build ## Time the jobs against DuckDB and Polars [JOBS= SCALE=1 REPEATS=3 SECTIONS="main pipe"|all]
	@scripts/bench/python -m bench --bin="$$BIN" --jobs="$${JOBS:-$$JOB}" --scale="$${SCALE:-1}" \
		--repeats="$${REPEATS:-3}" --sections="$$SECTIONS"

bench-publish: ## Write the latest benchmark results to docs/performance.md and its chart
	@scripts/bench/python -m bench --scale="$${SCALE:-1}" --sections=publish

test-bench: build ## Test the table generator, the benchmark harness and the peers' queries
	@$(CARGO) test --quiet --locked --example generate
	@scripts/bench/python -m pytest -q -p no:cacheprovider scripts/bench/tests
