override JOBS := $(value JOBS)
override SECTIONS := $(value SECTIONS)
override WAYS := $(value WAYS)
export JOBS SECTIONS WAYS SCALE REPEATS LIMIT

.PHONY: bench bench-cluster bench-publish test-bench

bench: build ## Time the jobs against DuckDB and Polars [JOBS= SCALE=1 REPEATS=3 SECTIONS="main pipe"|all]
	@scripts/bench/python -m bench --bin="$$BIN" --jobs="$${JOBS:-$$JOB}" --scale="$${SCALE:-1}" \
		--repeats="$${REPEATS:-3}" --sections="$$SECTIONS"

bench-cluster: build ## Time the runners on a test cluster against native SQL [JOBS= SCALE=1 REPEATS=1 WAYS= LIMIT=600]
	@scripts/bench/python -m bench.cluster --bin="$$BIN" --jobs="$${JOBS:-$$JOB}" --scale="$${SCALE:-1}" \
		--repeats="$${REPEATS:-1}" --ways="$$WAYS" --limit="$${LIMIT:-600}"

bench-publish: ## Write the latest benchmark results to docs/performance.md and its chart
	@scripts/bench/python -m bench --scale="$${SCALE:-1}" --sections=publish

test-bench: build ## Test the table generator, the benchmark harness and the peers' queries
	@$(CARGO) test --quiet --locked --example generate
	@scripts/bench/python -m pytest -q -p no:cacheprovider scripts/bench/tests
