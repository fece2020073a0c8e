<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.tocsin</groupId>
    <artifactId>tocsin-bundles</artifactId>
    <version>1.0.0</version>
  </parent>

  <artifactId>tocsin-servercore</artifactId>
  <name>Tocsin :: Server core</name>
  <description>Logins, datastores and subscriptions, for the NETCONF and RESTCONF servers</description>

  <properties>
    <opendaylight.version>7.0.7</opendaylight.version>
  </properties>

  <dependencies>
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
      <groupId>org.apache.karaf.jaas</groupId>
      <artifactId>org.apache.karaf.jaas.boot</artifactId>
      <version>${karaf.version}</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.apache.karaf.jaas</groupId>
      <artifactId>org.apache.karaf.jaas.modules</artifactId>
      <version>${karaf.version}</version>
      <scope>provided</scope>
    </dependency>
    <!-- Only the IETF's YANG modules are taken from these and from what they depend on. -->
    <dependency>
      <groupId>org.opendaylight.netconf.model</groupId>
      <artifactId>rfc5277</artifactId>
      <version>${opendaylight.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.opendaylight.netconf.model</groupId>
      <artifactId>rfc6022</artifactId>
      <version>${opendaylight.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.opendaylight.netconf.model</groupId>
      <artifactId>rfc6470</artifactId>
      <version>${opendaylight.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.opendaylight.netconf.model</groupId>
      <artifactId>rfc8641</artifactId>
      <version>${opendaylight.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.opendaylight.mdsal.binding.model.ietf</groupId>
      <artifactId>rfc8525</artifactId>
      <version>13.0.4</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.opendaylight.netconf.model</groupId>
      <artifactId>rfc8650</artifactId>
      <version>${opendaylight.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.opendaylight.netconf.model</groupId>
      <artifactId>rfc8040-ietf-restconf-monitoring</artifactId>
      <version>${opendaylight.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <executions>
          <execution>
            <id>ietf-modules</id>
            <phase>generate-resources</phase>
            <goals>
              <goal>unpack-dependencies</goal>
            </goals>
            <configuration>
              <includeGroupIds>org.opendaylight.netconf.model,org.opendaylight.mdsal.binding.model.ietf</includeGroupIds>
              <excludeArtifactIds>draft-ietf-netconf-crypto-types</excludeArtifactIds>
              <!-- Stated, so that a scope given on the command line for another goal cannot leave the modules out. -->
              <includeScope>test</includeScope>
              <includes>META-INF/yang/*.yang</includes>
              <outputDirectory>${project.build.outputDirectory}</outputDirectory>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
