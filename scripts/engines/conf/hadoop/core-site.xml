<?xml version="1.0"?>
<configuration>
  <property><name>hadoop.tmp.dir</name><value>@SCRATCH@/hadoop</value></property>
</configuration>
