"""An estimate of each job's shuffle on a large cluster, from its counters at two sizes."""
