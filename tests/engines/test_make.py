"""The make targets, and the test cluster's start and end."""

import os
import shutil
import signal
import subprocess
from pathlib import Path

from support import BIN, ODD_NAME, ROOT, TIME_LIMIT, Case, expected, parts, run

WITH_ENGINE = ROOT / "scripts/engines/with-engine"


class Make(Case):
    def environment(self):
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("MAKE")}
        return {**inherited, "TMPDIR": str(self.folder)}

    def make(self, *arguments):
        return run("make", "-s", "-o", "build", f"BIN={BIN}", *arguments, cwd=ROOT, env=self.environment())

    def assert_nothing_is_left(self):
        def is_ours(process):
            try:
                return str(self.folder).encode() in (process / "cmdline").read_bytes()
            except OSError:
                return False

        self.assertEqual([process for process in Path("/proc").glob("[0-9]*") if is_ours(process)], [])
        self.assertEqual(list(self.folder.glob("millrace-*")), [])

    def test_stdout_holds_only_the_answer(self):
        for target in (["hadoop"], ["hive", "REDUCERS=2"], ["spark", "API=sql", "MASTER=local[1]"]):
            with self.subTest(target=target):
                self.assertEqual(self.succeeded(self.make(*target, "JOB=generous-users")), expected(14))
                self.assert_nothing_is_left()

    def test_the_test_cluster_leaves_its_output_here(self):
        output = self.folder / ODD_NAME
        self.assertEqual(
            self.succeeded(self.make("hadoop", "JOB=18", "CLUSTER=test", f"OUTPUT={output}")), b""
        )
        self.assert_answer(18, parts(output), expected(18))
        self.assert_nothing_is_left()

    def test_the_test_cluster_is_private_and_stops_after_a_failure(self):
        result = run(WITH_ENGINE, "yarn", "sh", "-c", "ip -o link show up; exit 7", env=self.environment())
        self.assertEqual(result.returncode, 7)
        self.assertEqual([line.split()[1] for line in result.stdout.splitlines()], [b"lo:"])
        self.assert_nothing_is_left()

    def test_the_test_cluster_stops_on_ctrl_c(self):
        # A run in the background ignores SIGINT, and the command would inherit that.
        signal.signal(signal.SIGINT, signal.default_int_handler)
        command = [WITH_ENGINE, "yarn", "sh", "-c", "echo up; sleep 600"]
        with subprocess.Popen(
            command, stdout=subprocess.PIPE, env=self.environment(), start_new_session=True
        ) as it:
            self.assertEqual(it.stdout.readline(), b"up\n")
            os.killpg(it.pid, signal.SIGINT)
            self.assertEqual(it.wait(TIME_LIMIT), 130)
        self.assert_nothing_is_left()

    def test_missing_java_or_maven_is_named_in_one_line(self):
        tools = self.folder / "bin"
        tools.mkdir()
        for tool in ("bash", "dirname", "readlink", "mkdir", "rm"):
            (tools / tool).symlink_to(shutil.which(tool))
        bare = {"PATH": str(tools), "MILLRACE_CACHE": str(self.folder / "cache")}
        for missing in ("Java", "Maven"):
            result = run(WITH_ENGINE, "hadoop", "true", env=bare)
            self.failed(result, missing, "install it")
            self.assertEqual(result.stderr.count(b"\n"), 1)
            if missing == "Java":
                (tools / "java").symlink_to(shutil.which("java"))
