package millrace;

import java.io.IOException;
import java.util.Collections;
import java.util.List;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.NullWritable;
import org.apache.hadoop.io.Text;
import org.apache.hadoop.io.compress.CompressionCodecFactory;
import org.apache.hadoop.mapred.FileInputFormat;
import org.apache.hadoop.mapred.FileSplit;
import org.apache.hadoop.mapred.InputSplit;
import org.apache.hadoop.mapred.JobConf;
import org.apache.hadoop.mapred.RecordReader;
import org.apache.hadoop.mapred.Reporter;

/**
 * For a streaming job that is typed by hand. A mapper gets its split in blocks, after the file's first
 * bytes and those just before the split, from which it finds the header and its first record.
 */
public final class BlockInputFormat extends FileInputFormat<NullWritable, Text> {
    private static final long HEAD = 256 << 10;
    private static final long LEAD_IN = 1 << 20;

    @Override
    protected boolean isSplitable(FileSystem system, Path path) {
        return new CompressionCodecFactory(system.getConf()).getCodec(path) == null;
    }

    @Override
    public RecordReader<NullWritable, Text> getRecordReader(InputSplit given, JobConf job, Reporter reporter)
            throws IOException {
        FileSplit split = (FileSplit) given;
        Path path = split.getPath();
        long fileLength = path.getFileSystem(job).getFileStatus(path).getLen();
        long start = split.getStart();
        long end = start + split.getLength();
        long from = start > HEAD + LEAD_IN ? start - LEAD_IN : 0;
        long head = Math.min(HEAD, from);
        String name = path.toString().replaceAll("\\p{Cntrl}", " ");
        String heading = "#millrace-split\t" + head + "\t" + from + "\t" + start + "\t" + end
                + "\t" + fileLength + "\t" + name;
        List<Piece> pieces = Collections.singletonList(new Piece(heading, path, 0, new long[] {0, head, from, end}));
        return new BlockReader(new PieceSplit(path, start, split.getLength(), null, pieces), job);
    }
}
