# The release; docs/install.md explains it.

export DIST_TARGET := $(value TARGET)

.PHONY: dist test-dist

dist: $(if $(TARGET),,build) ## Pack the static binaries, man pages and completions into dist/ [TARGET=aarch64-unknown-linux-gnu]
	@CARGO="$(CARGO)" scripts/dist.sh "$$DIST_TARGET"

test-dist: dist ## Run the jobs from the unpacked tarball, and from installs of the crate's package and of the git repository
	@CARGO="$(CARGO)" scripts/dist-check.sh
