<?xml version="1.0"?>
<configuration>
  <property><name>mapreduce.framework.name</name><value>yarn</value></property>
  <property><name>mapreduce.application.classpath</name><value>@HADOOP_JARS@,@SCRATCH@/conf,@HIVE_DIR@/lib/commons-collections-3.2.2.jar</value></property>
  <property><name>yarn.app.mapreduce.am.command-opts</name><value>@TASK_FLAGS@ -Xmx700m</value></property>
  <property><name>mapreduce.map.java.opts</name><value>@TASK_FLAGS@</value></property>
  <property><name>mapreduce.reduce.java.opts</name><value>@TASK_FLAGS@</value></property>
  <property><name>yarn.app.mapreduce.am.resource.mb</name><value>1024</value></property>
  <property><name>yarn.app.mapreduce.am.staging-dir</name><value>/user</value></property>
  <property><name>mapreduce.job.reduce.slowstart.completedmaps</name><value>1.0</value></property>
  <property><name>mapreduce.map.speculative</name><value>false</value></property>
  <property><name>mapreduce.reduce.speculative</name><value>false</value></property>
  <!-- No history server runs, so a client must not wait for one. -->
  <property><name>mapreduce.jobhistory.address</name><value></value></property>
  <property><name>yarn.app.mapreduce.am.scheduler.heartbeat.interval-ms</name><value>100</value></property>
  <property><name>mapreduce.client.progressmonitor.pollinterval</name><value>100</value></property>
  <property><name>mapreduce.client.completion.pollinterval</name><value>100</value></property>
  <property><name>mapreduce.task.io.sort.mb</name><value>32</value></property>
</configuration>
