<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.tocsin</groupId>
    <artifactId>tocsin-itests</artifactId>
    <version>1.0.0</version>
  </parent>

  <artifactId>tocsin-cluster-tests</artifactId>
  <name>Tocsin :: Cluster tests</name>
  <description>Tests against a Kafka broker, apart so that building the product does not fetch one</description>

  <dependencies>
    <!-- First, so that the broker gets its own versions of the libraries that it shares with the harness. -->
    <dependency>
      <groupId>org.apache.kafka</groupId>
      <artifactId>kafka_2.13</artifactId>
      <version>${kafka.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.tocsin</groupId>
      <artifactId>tocsin-kafka</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.tocsin</groupId>
      <artifactId>tocsin-store</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.tocsin</groupId>
      <artifactId>tocsin-store</artifactId>
      <version>${project.version}</version>
      <type>test-jar</type>
      <scope>test</scope>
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
      <artifactId>tocsin-harness</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.tocsin</groupId>
      <artifactId>tocsin-simulator</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.junit.jupiter</groupId>
      <artifactId>junit-jupiter</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.assertj</groupId>
      <artifactId>assertj-core</artifactId>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-simple</artifactId>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <skipIfEmpty>true</skipIfEmpty>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
        <configuration>
          <argLine>-XX:TieredStopAtLevel=1 -XX:+UseSerialGC</argLine>
          <systemPropertyVariables>
            <tocsin.karaf.options>-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Xmx512m</tocsin.karaf.options>
            <junit.jupiter.execution.timeout.default>8m</junit.jupiter.execution.timeout.default>
          </systemPropertyVariables>
        </configuration>
        <executions>
          <execution>
            <goals>
              <goal>integration-test</goal>
              <goal>verify</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
