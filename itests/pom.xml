<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.tocsin</groupId>
    <artifactId>tocsin-parent</artifactId>
    <version>1.0.0</version>
  </parent>

  <artifactId>tocsin-itests</artifactId>
  <packaging>pom</packaging>
  <name>Tocsin :: Integration</name>

  <modules>
    <module>example-consumer</module>
    <module>harness</module>
    <module>soak</module>
    <module>benchmarks</module>
    <module>tests</module>
    <module>cluster</module>
    <module>opendaylight</module>
  </modules>

  <properties>
    <maven.install.skip>true</maven.install.skip>
  </properties>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>org.opendaylight.netconf</groupId>
        <artifactId>netconf-client</artifactId>
        <version>7.0.7</version>
      </dependency>
    </dependencies>
  </dependencyManagement>
</project>
