"""The jobs as plain PySpark RDD programs, for the study to set against Millrace and against SQL."""
