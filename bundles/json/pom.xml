<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.tocsin</groupId>
    <artifactId>tocsin-bundles</artifactId>
    <version>1.0.0</version>
  </parent>

  <artifactId>tocsin-json</artifactId>
  <name>Tocsin :: JSON</name>
  <description>JSON for events and listings, on a private copy of Jackson</description>

  <dependencies>
    <dependency>
      <groupId>io.tocsin</groupId>
      <artifactId>tocsin-api</artifactId>
    </dependency>
    <dependency>
      <groupId>io.tocsin</groupId>
      <artifactId>tocsin-protocol</artifactId>
    </dependency>
    <dependency>
      <groupId>io.tocsin</groupId>
      <artifactId>tocsin-yang</artifactId>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-core</artifactId>
      <version>${jackson.version}</version>
    </dependency>
  </dependencies>
</project>
