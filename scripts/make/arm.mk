# The aarch64 build, under emulation; docs/testing.md explains it.

.PHONY: test-arm

test-arm: ## Test the NEON scanner and every job on aarch64, under qemu; installs what it lacks on Debian
	@CARGO="$(CARGO)" scripts/arm/test
