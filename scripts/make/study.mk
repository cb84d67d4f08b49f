override SCALES := $(value SCALES)
override ENGINES := $(value ENGINES)
export SCALES ENGINES LIMIT RERUN REPEATS CLUSTER

PYTEST = scripts/bench/python -m pytest -q -p no:cacheprovider

.PHONY: study study-report test-study test-sql

study: build ## Time JOBS on every engine; writes an HTML report [SCALES= INPUT= ENGINES= CLUSTER=test|own REPEATS= OPTS= OUTPUT= LIMIT= RERUN=]
	@scripts/bench/python -m study --bin="$$BIN" --jobs="$${JOBS:-$${JOB:-2 4}}" --scales="$$SCALES" --engines="$$ENGINES" \
		--input="$$INPUT" --output="$${OUTPUT:-study}" --limit="$${LIMIT:-600}" --rerun="$${RERUN:-none}" \
		--opts="$$OPTS" --repeats="$${REPEATS:-1}" --cluster="$${CLUSTER:-}" --master="$${SPARK_MASTER:-}"

study-report: ## Draw the report of the study in OUTPUT again, without running anything
	@scripts/bench/python -m study.redraw --output="$${OUTPUT:-study}"

test-study: build ## Test the study runner and its report, without the engines
	@$(CARGO) build --quiet --locked --example generate
	@MILLRACE_GENERATOR=$(DEBUG_GENERATOR) $(PYTEST) scripts/study/tests

test-sql: build ## Test the native HiveQL, Spark SQL and RDD programs on the real engines
	@tests/engines/run sql
