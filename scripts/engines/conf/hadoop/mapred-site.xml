<?xml version="1.0"?>
<configuration>
  <property><name>mapreduce.client.progressmonitor.pollinterval</name><value>100</value></property>
  <property><name>mapreduce.client.completion.pollinterval</name><value>100</value></property>
  <property><name>mapreduce.task.io.sort.mb</name><value>32</value></property>
  <property><name>mapreduce.jobtracker.staging.root.dir</name><value>@SCRATCH@/staging</value></property>
</configuration>
