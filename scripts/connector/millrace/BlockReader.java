package millrace;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.Arrays;
import java.util.Base64;
import java.util.Iterator;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.io.NullWritable;
import org.apache.hadoop.io.Text;
import org.apache.hadoop.mapred.JobConf;
import org.apache.hadoop.mapred.RecordReader;

/** Hands over each piece as its heading, its bytes in blocks, and a closing line. */
final class BlockReader implements RecordReader<NullWritable, Text> {
    /** Set it for an engine that passes on only valid UTF-8. */
    static final String BASE64 = "millrace.base64";

    /** Large enough that the engine's work for each record vanishes, and small enough for its heap. */
    private static final int BLOCK = 192 << 10;

    private final JobConf job;
    private final boolean asBase64;
    private final Iterator<Piece> pieces;
    private final long length;
    private final byte[] block = new byte[BLOCK];
    private Piece piece;
    private FSDataInputStream file;
    private int range;
    private long doneInRange;
    private long done;

    BlockReader(PieceSplit split, JobConf job) {
        this.job = job;
        asBase64 = job.getBoolean(BASE64, false);
        pieces = split.pieces.iterator();
        length = split.pieces.stream().mapToLong(Piece::length).sum();
        // Hadoop Streaming would otherwise print the key in front of every block.
        job.setBoolean("stream.map.input.ignoreKey", true);
    }

    @Override
    public boolean next(NullWritable key, Text value) throws IOException {
        if (piece == null) {
            return beginPiece(value);
        }
        for (; range < piece.edges.length; range += 2, doneInRange = 0) {
            long offset = piece.edges[range] + doneInRange;
            int size = (int) Math.min(BLOCK, piece.edges[range + 1] - offset);
            if (size > 0) {
                readBlock(offset, size, value);
                return true;
            }
        }
        close();
        value.set("#millrace-done");
        return true;
    }

    private boolean beginPiece(Text value) throws IOException {
        if (!pieces.hasNext()) {
            return false;
        }
        piece = pieces.next();
        file = piece.path.getFileSystem(job).open(piece.path);
        range = 0;
        value.set(piece.heading);
        return true;
    }

    private void readBlock(long offset, int size, Text value) throws IOException {
        if (doneInRange == 0) {
            file.seek(piece.base + offset);
        }
        file.readFully(block, 0, size);
        doneInRange += size;
        done += size;
        if (asBase64) {
            byte[] text = Base64.getEncoder().encode(Arrays.copyOf(block, size));
            value.set(("#millrace-base64\t" + offset + "\t" + text.length + "\n").getBytes(UTF_8));
            value.append(text, 0, text.length);
        } else {
            value.set(("#millrace-bytes\t" + offset + "\t" + size + "\n").getBytes(UTF_8));
            value.append(block, 0, size);
        }
    }

    @Override
    public NullWritable createKey() {
        return NullWritable.get();
    }

    @Override
    public Text createValue() {
        return new Text();
    }

    @Override
    public long getPos() {
        return done;
    }

    @Override
    public float getProgress() {
        return length == 0 ? 1 : (float) done / length;
    }

    @Override
    public void close() throws IOException {
        if (file != null) {
            file.close();
        }
        file = null;
        piece = null;
    }
}
