package millrace;

import java.io.IOException;
import java.io.OutputStream;
import java.util.HashMap;
import java.util.Map;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.Text;
import org.apache.hadoop.mapred.FileOutputFormat;
import org.apache.hadoop.mapred.JobConf;
import org.apache.hadoop.mapred.RecordWriter;
import org.apache.hadoop.mapred.Reporter;
import org.apache.hadoop.util.Progressable;

/** Writes each value, which is a pack of lines, into the subfolder that its key names. */
public final class RoutedOutputFormat extends FileOutputFormat<Text, Text> {
    private static final byte SEPARATOR = 0x1e;
    private static final byte ESCAPE = 0x1f;

    @Override
    public RecordWriter<Text, Text> getRecordWriter(FileSystem unused, JobConf job, String name, Progressable task) {
        Map<String, OutputStream> files = new HashMap<>();
        return new RecordWriter<Text, Text>() {
            @Override
            public void write(Text route, Text pack) throws IOException {
                OutputStream file = open(route.toString());
                file.write(pack.getBytes(), 0, unpack(pack.getBytes(), pack.getLength()));
                file.write('\n');
            }

            private OutputStream open(String route) throws IOException {
                if (!files.containsKey(route)) {
                    Path path = getTaskOutputPath(job, route + "/" + name);
                    files.put(route, path.getFileSystem(job).create(path, task));
                }
                return files.get(route);
            }

            @Override
            public void close(Reporter reporter) throws IOException {
                // As with any output format, a task that prints nothing leaves an empty part.
                open("answer");
                for (OutputStream file : files.values()) {
                    file.close();
                }
            }
        };
    }

    /** Turns a pack into its lines, in place, and returns their length. */
    private static int unpack(byte[] bytes, int length) {
        int written = 0;
        for (int read = 0; read < length; read++) {
            byte next = bytes[read];
            if (next == SEPARATOR) {
                next = '\n';
            } else if (next == ESCAPE) {
                next = bytes[++read] == 's' ? SEPARATOR : ESCAPE;
            }
            bytes[written++] = next;
        }
        return written;
    }
}
