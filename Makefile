# `make help` lists the targets.

# macOS has make 3.81, which knows no .SHELLFLAGS. So a recipe is a plain command, and a pipe belongs in a script.
SHELL := bash
.DEFAULT_GOAL := help

CARGO ?= cargo
BIN ?= $(or $(CARGO_TARGET_DIR),target)/release

# What the user types reaches recipes through the environment, so a $ or a quote stays text.
override JOB := $(value JOB)
override INPUT := $(value INPUT)
override OUTPUT := $(value OUTPUT)
override OPTS := $(value OPTS)
override DRIVER := millrace
export JOB INPUT OUTPUT OPTS BIN DRIVER

.PHONY: help build run pipe test test-readme

help: ## Show this list
	@echo 'make TARGET [JOB=4] [INPUT="a.csv b.csv"] [OUTPUT=PATH] [OPTS="--top 3"]'
	@echo
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  %-16s%s\n", $$1, $$2 }' $(MAKEFILE_LIST)
	@echo
	@echo 'JOB is a number or a name. Without INPUT a job reads fixtures/. With -s, stdout holds only the answer.'

build: ## Build the release binaries
	@command -v $(CARGO) >/dev/null || { echo 'make: cargo is missing; install Rust from https://rustup.rs' >&2; exit 1; }
	@$(CARGO) build --release --locked >&2

run: build ## Run JOB on every core
	@scripts/local.sh run

pipe: build ## Run JOB as mapper | sort | reducer
	@scripts/local.sh pipe

test: ## Run the tests; needs only Rust and the usual Unix tools
	$(CARGO) test --locked

test-readme: ## Test the README's install and engine commands; needs Java, Maven and pip
	$(CARGO) test --locked --test readme -- --ignored

include $(wildcard scripts/make/*.mk)
