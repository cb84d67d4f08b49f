# Hadoop, Hive and Spark; docs/clusters.md explains them.

# Spark reads a variable called MASTER too, and refuses an empty one.
SPARK_MASTER := $(value MASTER)
unexport MASTER
override JDBC := $(value JDBC)
export API CLUSTER FULL JDBC REDUCERS SPARK_MASTER

.PHONY: hadoop hive spark test-engines

hadoop: build ## Run JOB on Hadoop [REDUCERS=8] [CLUSTER=test]
	@scripts/engines/run hadoop

hive: build ## Run JOB on Hive [REDUCERS=8] [CLUSTER=test] [JDBC=URL]
	@scripts/engines/run hive

spark: build ## Run JOB on Spark [API=core|sql] [REDUCERS=8] [CLUSTER=test] [MASTER=URL]
	@scripts/engines/run spark

test-engines: build ## Test every job on real Hadoop, Hive and Spark; needs Java, Maven and pip [FULL=1]
	@tests/engines/run
