"""A module a job. Its `run` takes the tables and the job's options, and returns the answer's rows in order."""
