<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.tocsin</groupId>
    <artifactId>tocsin-bundles</artifactId>
    <version>1.0.0</version>
  </parent>

  <artifactId>tocsin-yang</artifactId>
  <name>Tocsin :: YANG</name>
  <description>Compiles YANG modules, and converts XML to the JSON of RFC 7951, without I/O</description>

  <properties>
    <yangtools.version>13.0.6</yangtools.version>
  </properties>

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
      <groupId>org.opendaylight.yangtools</groupId>
      <artifactId>yang-parser-impl</artifactId>
      <version>${yangtools.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.opendaylight.yangtools</groupId>
      <artifactId>yang-data-codec-xml</artifactId>
      <version>${yangtools.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.opendaylight.yangtools</groupId>
      <artifactId>yang-data-codec-gson</artifactId>
      <version>${yangtools.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
