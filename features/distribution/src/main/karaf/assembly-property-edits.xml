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
  </edits>
</property-edits>
