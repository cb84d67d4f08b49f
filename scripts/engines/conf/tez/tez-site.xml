<?xml version="1.0"?>
<configuration>
  <property><name>tez.local.mode</name><value>@IS_LOCAL@</value></property>
  <property><name>tez.local.mode.without.network</name><value>@IS_LOCAL@</value></property>
  <property><name>tez.runtime.optimize.local.fetch</name><value>@IS_LOCAL@</value></property>
  <property><name>tez.ignore.lib.uris</name><value>true</value></property>
  <property><name>tez.cluster.additional.classpath.prefix</name><value>@TEZ_DIR@/lib/*:@HIVE_DIR@/lib/commons-collections-3.2.2.jar:@SCRATCH@/conf</value></property>
  <property><name>tez.am.launch.cmd-opts</name><value>@TASK_FLAGS@</value></property>
  <property><name>tez.am.sleep.time.before.exit.millis</name><value>500</value></property>
  <property><name>tez.am.tez-ui.webservice.enable</name><value>false</value></property>
  <property><name>tez.runtime.io.sort.mb</name><value>32</value></property>
  <property><name>tez.staging-dir</name><value>@SCRATCH@/tez</value></property>
</configuration>
