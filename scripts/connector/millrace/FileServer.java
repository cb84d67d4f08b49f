package millrace;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.FileUtil;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.Trash;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.mapred.JobConf;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.hadoop.util.GenericOptionsParser;
import org.apache.hadoop.util.VersionInfo;

/** The cluster's file systems, as requests. Start it with {@code hadoop jar}. */
public final class FileServer implements Requests.Handler {
    private static final byte[] NOTHING = {};

    private final Configuration conf;
    private final ExecutorService readers = Executors.newFixedThreadPool(16);
    private OutputStream created;

    FileServer(Configuration conf) {
        this.conf = conf;
    }

    public static void main(String[] arguments) throws IOException {
        Configuration conf = new GenericOptionsParser(new JobConf(), arguments).getConfiguration();
        System.exit(Requests.serve(new FileServer(conf)) ? 0 : 1);
    }

    @Override
    public byte[] answer(String verb, List<String> words, DataInputStream body) throws Exception {
        switch (verb) {
            case "setting":
                return text(conf.get(words.get(0), ""));
            case "versions":
                return text(versions());
            case "read":
                return read(words);
            case "write":
                byte[] bytes = new byte[Integer.parseInt(words.get(0))];
                body.readFully(bytes);
                created.write(bytes);
                return NOTHING;
            case "close":
                created.close();
                return NOTHING;
            default:
                Path path = new Path(words.get(0));
                return answer(verb, path.getFileSystem(conf), path, words.size() > 1 ? words.get(1) : "");
        }
    }

    private byte[] answer(String verb, FileSystem system, Path path, String other) throws IOException {
        switch (verb) {
            case "qualify":
                return text(system.makeQualified(path));
            case "exists":
                return text(system.exists(path));
            case "glob":
                return list(system, system.globStatus(path));
            case "list":
                try {
                    return list(system, system.listStatus(path));
                } catch (FileNotFoundException absent) {
                    return NOTHING;
                }
            case "create":
                created = system.create(path);
                return NOTHING;
            case "mkdir":
                return text(system.mkdirs(path));
            case "chmod":
                system.setPermission(path, new FsPermission(Short.parseShort(other, 8)));
                return NOTHING;
            case "share":
                share(system, system.getFileStatus(path));
                return NOTHING;
            case "rename":
                return text(rename(system, path, new Path(other)));
            case "copy":
                Path copy = new Path(other);
                return text(FileUtil.copy(system, path, copy.getFileSystem(conf), copy, false, conf));
            case "remove":
                return text(system.delete(path, true) || !system.exists(path));
            case "trash":
                return text(Trash.moveToAppropriateTrash(system, path, conf) || system.delete(path, true));
            case "remove-at-exit":
                return text(system.deleteOnExit(path));
            default:
                throw new IOException("no request is called " + verb);
        }
    }

    static String versions() throws IOException {
        return "Hadoop " + VersionInfo.getVersion() + " on Java " + System.getProperty("java.version")
                + ", as user " + UserGroupInformation.getCurrentUser().getShortUserName();
    }

    /** Opens to everyone what belongs to the owner of {@code entry}, from there down. */
    private static void share(FileSystem system, FileStatus entry) throws IOException {
        system.setPermission(entry.getPath(), new FsPermission((short) (entry.isDirectory() ? 0777 : 0755)));
        if (entry.isDirectory()) {
            for (FileStatus child : system.listStatus(entry.getPath())) {
                if (child.getOwner().equals(entry.getOwner())) {
                    share(system, child);
                }
            }
        }
    }

    private boolean rename(FileSystem system, Path from, Path to) throws IOException {
        return system.getUri().equals(to.getFileSystem(conf).getUri()) && system.rename(from, to);
    }

    /** A line for each entry: its depth, length, block size and path. Hidden subfolders are not entered. */
    private static byte[] list(FileSystem system, FileStatus[] roots) throws IOException {
        StringBuilder lines = new StringBuilder();
        for (int root = 0; roots != null && root < roots.length; root++) {
            list(system, roots[root], 0, lines);
        }
        return text(lines);
    }

    private static void list(FileSystem system, FileStatus entry, int depth, StringBuilder lines) throws IOException {
        lines.append(depth).append('\t').append(entry.isDirectory() ? "folder" : entry.getLen());
        lines.append('\t').append(entry.getBlockSize());
        lines.append('\t').append(URLEncoder.encode(entry.getPath().toString(), "UTF-8")).append('\n');
        String name = entry.getPath().getName();
        if (entry.isDirectory() && (depth == 0 || !name.startsWith("_") && !name.startsWith("."))) {
            for (FileStatus child : system.listStatus(entry.getPath())) {
                list(system, child, depth + 1, lines);
            }
        }
    }

    /** The bytes of each path, offset and length, one after another. */
    private byte[] read(List<String> words) throws Exception {
        List<Future<byte[]>> reads = new ArrayList<>();
        for (int at = 0; at < words.size(); at += 3) {
            Path path = new Path(words.get(at));
            long offset = Long.parseLong(words.get(at + 1));
            byte[] bytes = new byte[Integer.parseInt(words.get(at + 2))];
            reads.add(readers.submit(() -> {
                try (FSDataInputStream file = path.getFileSystem(conf).open(path)) {
                    file.readFully(offset, bytes);
                }
                return bytes;
            }));
        }
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        for (Future<byte[]> read : reads) {
            all.write(read.get());
        }
        return all.toByteArray();
    }

    private static byte[] text(Object value) {
        return value.toString().getBytes(UTF_8);
    }
}
