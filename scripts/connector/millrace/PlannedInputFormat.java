package millrace;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.apache.hadoop.fs.BlockLocation;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.NullWritable;
import org.apache.hadoop.io.Text;
import org.apache.hadoop.mapred.FileInputFormat;
import org.apache.hadoop.mapred.InputSplit;
import org.apache.hadoop.mapred.JobConf;
import org.apache.hadoop.mapred.RecordReader;
import org.apache.hadoop.mapred.Reporter;
import org.apache.hadoop.mapreduce.security.TokenCache;

/**
 * Reads the pieces that millrace has listed. The list has a line for each piece, with its path, base,
 * edges and heading between tabs, and an empty line after the pieces of each split.
 */
public final class PlannedInputFormat extends FileInputFormat<NullWritable, Text> {
    @Override
    public InputSplit[] getSplits(JobConf job, int wanted) throws IOException {
        List<PieceSplit> splits = new ArrayList<>();
        for (FileStatus status : listStatus(job)) {
            Path list = status.getPath();
            try (BufferedReader lines =
                    new BufferedReader(new InputStreamReader(list.getFileSystem(job).open(list), UTF_8))) {
                List<Piece> pieces = new ArrayList<>();
                for (String line = lines.readLine(); line != null; line = lines.readLine()) {
                    if (line.isEmpty()) {
                        long length = pieces.stream().mapToLong(Piece::length).sum();
                        splits.add(new PieceSplit(list, splits.size(), length, hosts(pieces, job), pieces));
                        pieces.clear();
                    } else {
                        pieces.add(piece(line));
                    }
                }
            }
        }
        // On a secure cluster the tasks need a token for each file system that they read.
        Path[] paths = splits.stream()
                .flatMap(split -> split.pieces.stream())
                .map(piece -> piece.path)
                .toArray(Path[]::new);
        TokenCache.obtainTokensForNamenodes(job.getCredentials(), paths, job);
        return splits.toArray(new InputSplit[0]);
    }

    private static Piece piece(String line) throws IOException {
        String[] fields = line.split("\t", 4);
        Path path = new Path(URLDecoder.decode(fields[0], "UTF-8"));
        long[] edges = Arrays.stream(fields[2].split(" ")).mapToLong(Long::parseLong).toArray();
        return new Piece(fields[3], path, Long.parseLong(fields[1]), edges);
    }

    /** The nodes that hold the middle of the longest piece's first range. */
    private static String[] hosts(List<Piece> pieces, JobConf job) throws IOException {
        Piece longest = Collections.max(pieces, Comparator.comparingLong(Piece::length));
        long middle = longest.base + (longest.edges[0] + longest.edges[1]) / 2;
        BlockLocation[] blocks = longest.path.getFileSystem(job).getFileBlockLocations(longest.path, middle, 1);
        return blocks.length == 0 ? new String[0] : blocks[0].getHosts();
    }

    @Override
    public RecordReader<NullWritable, Text> getRecordReader(InputSplit split, JobConf job, Reporter reporter) {
        return new BlockReader((PieceSplit) split, job);
    }
}
