package millrace;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.apache.spark.HashPartitioner;
import org.apache.spark.SparkFiles;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import scala.Tuple2;

/** A chain of bash commands, with a shuffle on each line's first field, an integer, between them. */
interface SparkApi {
    /** How the commands' bytes are held as strings. */
    Charset charset();

    void map(JavaRDD<String> input, String command);

    void reduce(int reducers, String command);

    JavaRDD<String> lines();

    /** RDD.pipe and partitionBy. */
    final class Core implements SparkApi {
        private static final String FAILED = "#millrace-failed\t";

        private final String folder;
        private JavaRDD<String> lines;

        Core(JavaSparkContext context) {
            folder = context.isLocal() ? SparkFiles.getRootDirectory() : ".";
        }

        /** One character for each byte, so that no byte is replaced. */
        @Override
        public Charset charset() {
            return ISO_8859_1;
        }

        @Override
        public void map(JavaRDD<String> input, String command) {
            // A pipe reports only an exit status, so a task's message comes back as a marked line.
            String script = "exec 3>&1; said=$(cd \"$0\" 2>&1 && " + command + " 2>&1 >&3) || "
                    + "{ printf '%s\\n' \"" + FAILED + "${said//$'\\n'/ }\"; exit 1; }";
            List<String> words = Arrays.asList("bash", "-c", script, folder);
            lines = input.pipe(words, Collections.emptyMap(), false, 1 << 16, charset().name()).map(Core::checked);
        }

        private static String checked(String line) throws IOException {
            if (line.startsWith(FAILED)) {
                throw new IOException(new String(line.substring(FAILED.length()).getBytes(ISO_8859_1), UTF_8));
            }
            return line;
        }

        @Override
        public void reduce(int reducers, String command) {
            JavaRDD<String> shuffled = lines
                    .mapToPair(line -> new Tuple2<>(Integer.valueOf(line.substring(0, line.indexOf('\t'))), line))
                    .partitionBy(new HashPartitioner(reducers))
                    .values();
            map(shuffled, command);
        }

        @Override
        public JavaRDD<String> lines() {
            return lines;
        }
    }

    /** SELECT TRANSFORM, over a view with the one column {@code line}. */
    final class Sql implements SparkApi {
        private final SparkSession session;
        private Dataset<Row> lines;
        private int views;

        Sql(JavaSparkContext context) {
            session = SparkSession.builder().config(context.getConf()).getOrCreate();
        }

        @Override
        public Charset charset() {
            return UTF_8;
        }

        @Override
        public void map(JavaRDD<String> input, String command) {
            lines = session.createDataset(input.rdd(), Encoders.STRING()).toDF("line");
            transform(command);
        }

        @Override
        public void reduce(int reducers, String command) {
            lines = session.sql("SELECT /*+ REPARTITION(" + reducers + ", label) */ line, label FROM "
                    + "(SELECT line, CAST(substring_index(line, '\\t', 1) AS INT) AS label FROM " + view() + ")");
            transform(command);
        }

        private void transform(String command) {
            // As escapes, no character of the command can end the literal or name a variable.
            StringBuilder literal = new StringBuilder();
            for (char character : command.toCharArray()) {
                boolean isPlain = Character.isLetterOrDigit(character) || " -=./_".indexOf(character) >= 0;
                literal.append(isPlain ? String.valueOf(character) : String.format("\\u%04x", (int) character));
            }
            // No line holds a line feed, so this delimiter never splits one.
            lines = session.sql("SELECT TRANSFORM (line) USING '" + literal + "' AS (line STRING) "
                    + "ROW FORMAT DELIMITED FIELDS TERMINATED BY '\\n' FROM " + view());
        }

        /** Names the lines so far. */
        private String view() {
            String name = "millrace_" + views++;
            lines.createOrReplaceTempView(name);
            return name;
        }

        @Override
        public JavaRDD<String> lines() {
            return lines.as(Encoders.STRING()).javaRDD();
        }
    }
}
