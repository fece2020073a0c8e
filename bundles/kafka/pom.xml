<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.tocsin</groupId>
    <artifactId>tocsin-bundles</artifactId>
    <version>1.0.0</version>
  </parent>

  <artifactId>tocsin-kafka</artifactId>
  <name>Tocsin :: Kafka</name>
  <description>Export to Apache Kafka, and the shared log of a cluster</description>

  <properties>
    <lz4.version>1.11.2</lz4.version>
    <snappy.version>1.1.10.7</snappy.version>
    <zstd.version>1.5.7-17</zstd.version>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.tocsin</groupId>
      <artifactId>tocsin-output</artifactId>
    </dependency>
    <dependency>
      <groupId>io.tocsin</groupId>
      <artifactId>tocsin-runtime</artifactId>
    </dependency>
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
      <artifactId>tocsin-protocol</artifactId>
    </dependency>
    <dependency>
      <groupId>io.tocsin</groupId>
      <artifactId>tocsin-json</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.kafka</groupId>
      <artifactId>kafka-clients</artifactId>
      <version>${kafka.version}</version>
    </dependency>
    <!-- The client's own codecs, named here because bnd embeds only what is on the compile path. -->
    <dependency>
      <groupId>at.yawk.lz4</groupId>
      <artifactId>lz4-java</artifactId>
      <version>${lz4.version}</version>
    </dependency>
    <dependency>
      <groupId>com.github.luben</groupId>
      <artifactId>zstd-jni</artifactId>
      <version>${zstd.version}</version>
    </dependency>
    <dependency>
      <groupId>org.xerial.snappy</groupId>
      <artifactId>snappy-java</artifactId>
      <version>${snappy.version}</version>
    </dependency>
  </dependencies>
</project>
