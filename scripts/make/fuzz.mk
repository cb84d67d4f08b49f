# The fuzz targets; docs/testing.md explains them.

.PHONY: test-fuzz

test-fuzz: ## Fuzz each target on its seeds for a few seconds; needs Linux and a C++ compiler
	@CARGO="$(CARGO)" fuzz/run-briefly
