package millrace;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.DataInputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.Base64;
import java.util.Iterator;
import java.util.List;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.LongWritable;
import org.apache.hadoop.io.NullWritable;
import org.apache.hadoop.io.Text;
import org.apache.hadoop.mapred.FileInputFormat;
import org.apache.hadoop.mapred.FileSplit;
import org.apache.hadoop.mapred.JobConf;
import org.apache.hadoop.mapred.TextInputFormat;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaHadoopRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import scala.Tuple2;

/** The Spark driver: a {@link FileServer} that also runs rounds of tasks. Start it with spark-submit. */
public final class SparkServer implements Requests.Handler {
    private final SparkConf settings = new SparkConf();
    private final FileServer files;
    private JavaSparkContext context;

    private SparkServer() {
        // Files that are added to the context have to reach the tasks of SQL too.
        settings.set("spark.sql.artifact.isolation.enabled", "false");
        JobConf conf = new JobConf();
        for (Tuple2<String, String> setting : settings.getAll()) {
            conf.set(setting._1().replaceFirst("^spark\\.hadoop\\.", ""), setting._2());
        }
        files = new FileServer(conf);
    }

    public static void main(String[] arguments) throws IOException {
        SparkServer server = new SparkServer();
        boolean succeeded = Requests.serve(server);
        if (server.context != null) {
            server.context.stop();
        }
        System.exit(succeeded ? 0 : 1);
    }

    @Override
    public byte[] answer(String verb, List<String> words, DataInputStream body) throws Exception {
        switch (verb) {
            case "ship":
                words.forEach(file -> context().addFile(file));
                return new byte[0];
            case "versions":
                String spark = org.apache.spark.package$.MODULE$.SPARK_VERSION();
                return ("Spark " + spark + " at " + settings.get("spark.master") + ", " + FileServer.versions())
                        .getBytes(UTF_8);
            case "run":
                run(words);
                return new byte[0];
            default:
                return files.answer(verb, words, body);
        }
    }

    private JavaSparkContext context() {
        if (context == null) {
            context = new JavaSparkContext(settings);
        }
        return context;
    }

    /** The words are the API, the input's kind and paths, the output, the mapper, and each shuffle's size and reducer. */
    private void run(List<String> words) {
        SparkApi api = words.get(0).equals("sql") ? new SparkApi.Sql(context()) : new SparkApi.Core(context());
        api.map(read(words.get(1), words.get(2).split("\n"), api.charset()), words.get(4));
        for (int at = 5; at < words.size(); at += 2) {
            api.reduce(Integer.parseInt(words.get(at)), words.get(at + 1));
        }
        String charset = api.charset().name();
        api.lines()
                .mapToPair(line -> {
                    String[] fields = line.split("\t", 2);
                    return new Tuple2<>(new Text(fields[0]), new Text(fields[1].getBytes(charset)));
                })
                .saveAsHadoopFile(words.get(3), Text.class, Text.class, RoutedOutputFormat.class);
    }

    private JavaRDD<String> read(String kind, String[] paths, Charset charset) {
        JobConf job = new JobConf(context().hadoopConfiguration());
        FileInputFormat.setInputPaths(job, Arrays.stream(paths).map(Path::new).toArray(Path[]::new));
        switch (kind) {
            case "pieces":
                job.setBoolean(BlockReader.BASE64, charset.equals(UTF_8));
                return decode(
                        context().hadoopRDD(job, PlannedInputFormat.class, NullWritable.class, Text.class).values(),
                        charset.name());
            case "files":
                job.setLong("mapreduce.input.fileinputformat.split.minsize", Long.MAX_VALUE);
                job.setBoolean("mapreduce.input.fileinputformat.input.dir.recursive", true);
                job.set("textinputformat.record.delimiter", "\n");
                return namedLines(lines(job), charset.name());
            default:
                return decode(lines(job).values(), charset.name());
        }
    }

    private JavaHadoopRDD<LongWritable, Text> lines(JobConf job) {
        return (JavaHadoopRDD<LongWritable, Text>)
                context().hadoopRDD(job, TextInputFormat.class, LongWritable.class, Text.class);
    }

    private static JavaRDD<String> decode(JavaRDD<Text> texts, String charset) {
        return texts.map(text -> new String(text.getBytes(), 0, text.getLength(), charset));
    }

    /** Each line as its file's path, a tab, and its bytes in base64. */
    private static JavaRDD<String> namedLines(JavaHadoopRDD<LongWritable, Text> files, String charset) {
        return files.mapPartitionsWithInputSplit(
                (split, lines) -> {
                    String name = new String(((FileSplit) split).getPath().toString().getBytes(UTF_8), charset);
                    return new Iterator<String>() {
                        @Override
                        public boolean hasNext() {
                            return lines.hasNext();
                        }

                        @Override
                        public String next() {
                            return name + "\t" + Base64.getEncoder().encodeToString(lines.next()._2().copyBytes());
                        }
                    };
                },
                false);
    }
}
