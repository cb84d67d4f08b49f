# The release; docs/install.md explains it.

.PHONY: dist test-dist

dist: build ## Pack the static binaries, man pages and completions into dist/, with a checksum
	@CARGO="$(CARGO)" scripts/dist.sh

test-dist: dist ## Run the jobs from the unpacked tarball, and from an install of the crate's package
	@CARGO="$(CARGO)" scripts/dist-check.sh
