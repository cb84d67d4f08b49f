# What stands in for a machine that is not GNU's, such as a Mac.

.PHONY: test-busybox

test-busybox: ## Test make run, make pipe and the jobs with BusyBox's tools in place of GNU's
	@scripts/with-busybox.sh $(CARGO) test --locked --test core --test tools --test readme \
		--test cluster_commands -- --skip new:: --skip outside_crate
