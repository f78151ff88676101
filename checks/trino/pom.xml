<!-- Trino's engine, for Statements.java. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>clicklab</groupId>
  <artifactId>trino-check</artifactId>
  <version>0</version>
  <dependencies>
    <dependency>
      <groupId>io.trino</groupId>
      <artifactId>trino-main</artifactId>
      <!-- Later ones need Java 21. -->
      <version>435</version>
    </dependency>
  </dependencies>
</project>
