<?xml version="1.0" encoding="UTF-8"?>
<!-- Karaf's own features are named without their repository, so that each host supplies its own release of them. -->
<features xmlns="http://karaf.apache.org/xmlns/features/v1.6.0" name="tocsin-${project.version}">

  <feature name="tocsin-api" version="${project.version}" description="What other bundles need to use Tocsin">
    <bundle>mvn:io.tocsin/tocsin-api/${project.version}</bundle>
  </feature>

  <feature name="tocsin-libraries" version="${project.version}" description="What Tocsin's bundles share"
      hidden="true" install="manual">
    <feature version="${project.version}">tocsin-api</feature>
    <!-- Not the feature scr: stock Karaf lacks its bundles, and they differ between releases. A host's own SCR wins. -->
    <bundle dependency="true" start-level="30">mvn:org.osgi/org.osgi.service.component/1.5.1</bundle>
    <bundle dependency="true" start-level="30">mvn:org.apache.felix/org.apache.felix.scr/2.2.6</bundle>
    <bundle dependency="true">mvn:org.bouncycastle/bcprov-jdk18on/${bouncycastle.version}</bundle>
    <bundle dependency="true">mvn:org.bouncycastle/bcutil-jdk18on/${bouncycastle.version}</bundle>
    <bundle dependency="true">mvn:org.bouncycastle/bcpkix-jdk18on/${bouncycastle.version}</bundle>
    <bundle>mvn:io.tocsin/tocsin-config/${project.version}</bundle>
    <bundle>mvn:io.tocsin/tocsin-runtime/${project.version}</bundle>
    <bundle>mvn:io.tocsin/tocsin-protocol/${project.version}</bundle>
    <bundle>mvn:io.tocsin/tocsin-yang/${project.version}</bundle>
    <bundle>mvn:io.tocsin/tocsin-json/${project.version}</bundle>
    <bundle>mvn:io.tocsin/tocsin-ssh/${project.version}</bundle>
    <bundle>mvn:io.tocsin/tocsin-tls/${project.version}</bundle>
  </feature>

  <feature name="tocsin" version="${project.version}" description="Collects, stores and serves NETCONF notifications">
    <config name="org.apache.karaf.command.acl.tocsin">
      streams = admin,viewer,ssh
      devices = admin,viewer,ssh
      subscriptions = admin,viewer,ssh
      sessions = admin,viewer,ssh
      filters = admin,viewer,ssh
      status = admin,viewer,ssh
      replay = admin,viewer,ssh
      tail = admin,viewer,ssh
      * = admin
    </config>
    <!-- Commands that release 1 did not have. Karaf adds these lines to an existing file that lacks them. -->
    <config name="org.apache.karaf.command.acl.tocsin" append="true">
      count = admin,viewer,ssh
      alarms = admin,viewer,ssh
      schemas = admin,viewer,ssh
    </config>
    <configfile finalname="${karaf.etc}/io.tocsin.access-viewer.cfg">mvn:io.tocsin/tocsin-features/${project.version}/cfg/access-viewer</configfile>
    <feature version="${project.version}">tocsin-libraries</feature>
    <feature>eventadmin</feature>
    <feature>jaas</feature>
    <feature>shell</feature>
    <bundle dependency="true">mvn:jaxen/jaxen/${jaxen.version}</bundle>
    <bundle>mvn:io.tocsin/tocsin-filter/${project.version}</bundle>
    <bundle>mvn:io.tocsin/tocsin-store/${project.version}</bundle>
    <bundle>mvn:io.tocsin/tocsin-registry/${project.version}</bundle>
    <bundle>mvn:io.tocsin/tocsin-output/${project.version}</bundle>
    <bundle>mvn:io.tocsin/tocsin-eventadmin/${project.version}</bundle>
    <bundle>mvn:io.tocsin/tocsin-southbound/${project.version}</bundle>
    <bundle>mvn:io.tocsin/tocsin-inventory/${project.version}</bundle>
    <bundle>mvn:io.tocsin/tocsin-servercore/${project.version}</bundle>
    <bundle>mvn:io.tocsin/tocsin-northbound/${project.version}</bundle>
    <bundle>mvn:io.tocsin/tocsin-query/${project.version}</bundle>
    <bundle>mvn:io.tocsin/tocsin-schemas/${project.version}</bundle>
    <bundle>mvn:io.tocsin/tocsin-http-api/${project.version}</bundle>
    <bundle>mvn:io.tocsin/tocsin-alarms/${project.version}</bundle>
    <bundle>mvn:io.tocsin/tocsin-shell/${project.version}</bundle>
    <bundle>mvn:io.tocsin/tocsin-metrics/${project.version}</bundle>
  </feature>

  <feature name="tocsin-http" version="${project.version}" description="Events and listings over HTTP"
      install="manual">
    <feature version="${project.version}">tocsin</feature>
    <bundle>mvn:io.tocsin/tocsin-restconf/${project.version}</bundle>
    <bundle>mvn:io.tocsin/tocsin-http/${project.version}</bundle>
  </feature>

  <feature name="tocsin-prometheus" version="${project.version}" description="A Prometheus endpoint and alert rules"
      install="manual">
    <configfile finalname="${karaf.etc}/tocsin-alerts.yml">mvn:io.tocsin/tocsin-features/${project.version}/yml/alerts</configfile>
    <feature version="${project.version}">tocsin</feature>
    <bundle>mvn:io.tocsin/tocsin-prometheus/${project.version}</bundle>
  </feature>

  <feature name="tocsin-outputs" version="${project.version}" description="Webhooks, Alertmanager and syslog relays"
      install="manual">
    <feature version="${project.version}">tocsin</feature>
    <bundle>mvn:io.tocsin/tocsin-senders/${project.version}</bundle>
  </feature>

  <feature name="tocsin-kafka" version="${project.version}" description="Export to Apache Kafka, and clusters on it"
      install="manual">
    <feature version="${project.version}">tocsin</feature>
    <bundle>mvn:io.tocsin/tocsin-kafka/${project.version}</bundle>
  </feature>

  <feature name="tocsin-simulator" version="${project.version}" description="Simulated NETCONF devices"
      install="manual">
    <feature version="${project.version}">tocsin-libraries</feature>
    <bundle>mvn:io.tocsin/tocsin-simulator/${project.version}</bundle>
  </feature>
</features>
