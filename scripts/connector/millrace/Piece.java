package millrace;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.Text;

/** Some byte ranges of one file, and the line that tells a mapper what they are. */
final class Piece {
    final String heading;
    final Path path;
    /** Where offset 0 lies in the file at {@link #path}, which may hold several uploads. */
    final long base;
    /** The start and the end of each range, in turn. */
    final long[] edges;

    Piece(String heading, Path path, long base, long[] edges) {
        this.heading = heading;
        this.path = path;
        this.base = base;
        this.edges = edges;
    }

    long length() {
        long length = 0;
        for (int at = 0; at < edges.length; at += 2) {
            length += edges[at + 1] - edges[at];
        }
        return length;
    }

    void write(DataOutput out) throws IOException {
        Text.writeString(out, heading);
        Text.writeString(out, path.toString());
        out.writeLong(base);
        out.writeInt(edges.length);
        for (long edge : edges) {
            out.writeLong(edge);
        }
    }

    static Piece read(DataInput in) throws IOException {
        String heading = Text.readString(in);
        Path path = new Path(Text.readString(in));
        long base = in.readLong();
        long[] edges = new long[in.readInt()];
        for (int at = 0; at < edges.length; at++) {
            edges[at] = in.readLong();
        }
        return new Piece(heading, path, base, edges);
    }
}
