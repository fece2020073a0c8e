<?xml version="1.0" encoding="UTF-8"?>
<property-edits xmlns="http://karaf.apache.org/tools/property-edits/1.0.0">
  <edits>
    <edit>
      <file>org.apache.karaf.shell.cfg</file>
      <operation>put</operation>
      <key>sshHost</key>
      <value>127.0.0.1</value>
    </edit>
    <!-- A group with no member, so that adding a user takes one line. -->
    <edit>
      <file>users.properties</file>
      <operation>put</operation>
      <key>_g_:admingroup</key>
      <value>group,admin,manager,viewer,systembundles,ssh</value>
    </edit>
    <!-- Each of Kafka's clients would log all its settings, and each attempt to reach a broker that is down. -->
    <edit>
      <file>org.ops4j.pax.logging.cfg</file>
      <operation>put</operation>
      <key>log4j2.logger.kafka.name</key>
      <value>org.apache.kafka</value>
    </edit>
    <edit>
      <file>org.ops4j.pax.logging.cfg</file>
      <operation>put</operation>
      <key>log4j2.logger.kafka.level</key>
      <value>ERROR</value>
    </edit>
  </edits>
</property-edits>
