import static io.trino.testing.TestingSession.testSessionBuilder;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.trino.spi.type.TimeZoneKey;
import io.trino.testing.LocalQueryRunner;
import io.trino.testing.MaterializedRow;

/** Runs a JSON list of statements from standard input on Trino, in this process. Prints each one's rows as a line of JSON. */
public class Statements {
  public static void main(String[] arguments) throws Exception {
    var json = new ObjectMapper();
    var session = testSessionBuilder().setTimeZoneKey(TimeZoneKey.UTC_KEY).build();
    try (var trino = LocalQueryRunner.create(session)) {
      for (var statement : json.readValue(System.in, String[].class)) {
        var rows = trino.execute(statement).getMaterializedRows().stream().map(MaterializedRow::getFields).toList();
        System.out.write((json.writeValueAsString(rows) + "\n").getBytes(UTF_8));
      }
    }
  }
}
