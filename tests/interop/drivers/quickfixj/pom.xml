<!-- Only names the jars: the driver is one file, which javac compiles. -->
<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>locates</groupId>
  <artifactId>driver</artifactId>
  <version>0</version>
  <dependencies>
    <dependency>
      <groupId>org.quickfixj</groupId>
      <artifactId>quickfixj-core</artifactId>
      <version>2.3.1</version>
    </dependency>
    <!-- Holds the stock FIX42.xml. -->
    <dependency>
      <groupId>org.quickfixj</groupId>
      <artifactId>quickfixj-messages-fix42</artifactId>
      <version>2.3.1</version>
    </dependency>
    <!-- Holds the stock FIX44.xml. -->
    <dependency>
      <groupId>org.quickfixj</groupId>
      <artifactId>quickfixj-messages-fix44</artifactId>
      <version>2.3.1</version>
    </dependency>
  </dependencies>
</project>
