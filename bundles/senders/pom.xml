<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.tocsin</groupId>
    <artifactId>tocsin-bundles</artifactId>
    <version>1.0.0</version>
  </parent>

  <artifactId>tocsin-senders</artifactId>
  <name>Tocsin :: Senders</name>
  <description>Sends events and alarms to webhooks, Alertmanager and syslog servers</description>

  <dependencies>
    <dependency>
      <groupId>io.tocsin</groupId>
      <artifactId>tocsin-api</artifactId>
    </dependency>
    <dependency>
      <groupId>io.tocsin</groupId>
      <artifactId>tocsin-config</artifactId>
    </dependency>
    <dependency>
      <groupId>io.tocsin</groupId>
      <artifactId>tocsin-runtime</artifactId>
    </dependency>
    <dependency>
      <groupId>io.tocsin</groupId>
      <artifactId>tocsin-protocol</artifactId>
    </dependency>
    <dependency>
      <groupId>io.tocsin</groupId>
      <artifactId>tocsin-json</artifactId>
    </dependency>
    <dependency>
      <groupId>io.tocsin</groupId>
      <artifactId>tocsin-tls</artifactId>
    </dependency>
    <dependency>
      <groupId>io.tocsin</groupId>
      <artifactId>tocsin-query</artifactId>
    </dependency>
    <dependency>
      <groupId>io.tocsin</groupId>
      <artifactId>tocsin-output</artifactId>
    </dependency>
    <dependency>
      <groupId>io.tocsin</groupId>
      <artifactId>tocsin-filter</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.tocsin</groupId>
      <artifactId>tocsin-registry</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.tocsin</groupId>
      <artifactId>tocsin-store</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
