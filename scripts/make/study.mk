override SCALES := $(value SCALES)
override ENGINES := $(value ENGINES)
export SCALES ENGINES LIMIT RERUN

PYTEST = scripts/bench/python -m pytest -q -p no:cacheprovider

.PHONY: study test-study test-sql

study: build ## Time JOBS on every engine; writes an HTML report [SCALES= INPUT= ENGINES= OUTPUT= LIMIT= RERUN=]
	@[ -z "$$OPTS" ] || { echo 'make: a study takes no OPTS, because the native SQL has the defaults built in' >&2; exit 2; }
	@scripts/bench/python -m study --bin="$$BIN" --jobs="$${JOBS:-$${JOB:-2 4}}" --scales="$$SCALES" --engines="$$ENGINES" \
		--input="$$INPUT" --output="$${OUTPUT:-study}" --limit="$${LIMIT:-600}" --rerun="$${RERUN:-none}"

test-study: build ## Test the study runner and its report, without the engines
	@$(CARGO) build --quiet --locked --example generate
	@MILLRACE_GENERATOR=$(DEBUG_GENERATOR) $(PYTEST) scripts/study/tests

test-sql: build ## Test the native HiveQL and Spark SQL on the real engines
	@tests/engines/run sql
