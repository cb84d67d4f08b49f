"""`millrace hive` on Tez, in its local mode."""

import every_engine
import test_hive
from support import Case, millrace


class Tez(test_hive.OnAnyEngine, every_engine.SecondForm, Case):
    jobs = every_engine.EVEN_JOBS
    jobs_in_steps = (2, 14, 20)

    def test_the_server_runs_tez(self):
        report = self.succeeded(millrace("check-cluster", "hive", "--jdbc-url", test_hive.URL))
        self.assertIn(b" on tez\n", report)
