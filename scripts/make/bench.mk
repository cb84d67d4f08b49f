override JOBS := $(value JOBS)
override SECTIONS := $(value SECTIONS)
override WAYS := $(value WAYS)
override PAGE := $(value PAGE)
export JOBS SECTIONS WAYS PAGE SCALE SCALES REPEATS LIMIT REDRAW

DEBUG_GENERATOR = "$$(cd "$${CARGO_TARGET_DIR:-target}" && pwd)/debug/examples/generate"

.PHONY: bench bench-cluster bench-estimate bench-publish test-bench

bench: build ## Time the jobs against DuckDB and Polars [JOBS= SCALE=1 REPEATS=3 SECTIONS="main pipe any-file"|all]
	@scripts/bench/python -m bench --bin="$$BIN" --jobs="$${JOBS:-$$JOB}" --scale="$${SCALE:-1}" \
		--repeats="$${REPEATS:-3}" --sections="$$SECTIONS"

bench-cluster: build ## Time the runners on a test cluster against native SQL [JOBS= SCALE=1 REPEATS=1 WAYS= LIMIT=600]
	@scripts/bench/python -m bench.cluster --bin="$$BIN" --jobs="$${JOBS:-$$JOB}" --scale="$${SCALE:-1}" \
		--repeats="$${REPEATS:-1}" --ways="$$WAYS" --limit="$${LIMIT:-600}"

bench-estimate: build ## Estimate each job's shuffle on 200 nodes [SCALES="0.5 1" JOBS= PAGE=docs/clusters.md REDRAW=1]
	@scripts/bench/python -m bench.estimate --bin="$$BIN" --jobs="$${JOBS:-$$JOB}" --scales="$${SCALES:-0.5 1}" \
		--page="$${PAGE:-docs/clusters.md}" $${REDRAW:+--redraw}

bench-publish: ## Write the latest benchmark results to docs/performance.md and its chart
	@scripts/bench/python -m bench --scale="$${SCALE:-1}" --sections=publish

test-bench: build ## Test the table generator, the benchmark harness and the peers' queries
	@$(CARGO) test --quiet --locked --example generate
	@# A release build of an example would compile the library once more, and the tests' tables are tiny.
	@$(CARGO) build --quiet --locked --example generate
	@MILLRACE_GENERATOR=$(DEBUG_GENERATOR) scripts/bench/python -m pytest -q -p no:cacheprovider scripts/bench/tests
