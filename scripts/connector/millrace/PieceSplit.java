package millrace;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.mapred.FileSplit;

/** The pieces that one mapper gets. It is a FileSplit because Hive finds a split's table by its path. */
public final class PieceSplit extends FileSplit {
    final List<Piece> pieces = new ArrayList<>();

    /** For the engine, which then calls {@link #readFields}. */
    public PieceSplit() {}

    PieceSplit(Path path, long start, long length, String[] hosts, List<Piece> pieces) {
        super(path, start, length, hosts);
        this.pieces.addAll(pieces);
    }

    @Override
    public void write(DataOutput out) throws IOException {
        super.write(out);
        out.writeInt(pieces.size());
        for (Piece piece : pieces) {
            piece.write(out);
        }
    }

    @Override
    public void readFields(DataInput in) throws IOException {
        super.readFields(in);
        pieces.clear();
        for (int left = in.readInt(); left > 0; left--) {
            pieces.add(Piece.read(in));
        }
    }
}
