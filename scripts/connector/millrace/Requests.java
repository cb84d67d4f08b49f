package millrace;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.List;

/**
 * Answers millrace's requests, so that a whole run needs one JVM for its files. A request is a line of
 * URL-encoded words between tabs. Its reply is a marked line with a length, and that many bytes.
 */
final class Requests {
    interface Handler {
        /** {@code body} holds whatever follows the request's line. */
        byte[] answer(String verb, List<String> words, DataInputStream body) throws Exception;
    }

    private Requests() {}

    /** Serves until stdin ends, and says whether every request succeeded. */
    static boolean serve(Handler handler) throws IOException {
        DataInputStream in = new DataInputStream(new BufferedInputStream(System.in));
        boolean succeeded = true;
        for (List<String> words = read(in); !words.isEmpty(); words = read(in)) {
            try {
                reply("done", handler.answer(words.get(0), words.subList(1, words.size()), in));
            } catch (Exception error) {
                reply("failed", describe(error).getBytes(UTF_8));
                succeeded = false;
            }
        }
        return succeeded;
    }

    private static List<String> read(DataInputStream in) throws IOException {
        List<String> words = new ArrayList<>();
        ByteArrayOutputStream word = new ByteArrayOutputStream();
        for (int next = in.read(); next >= 0; next = in.read()) {
            if (next != '\t' && next != '\n') {
                word.write(next);
                continue;
            }
            words.add(URLDecoder.decode(word.toString("UTF-8"), "UTF-8"));
            word.reset();
            if (next == '\n') {
                return words;
            }
        }
        return new ArrayList<>();
    }

    /** In one write and on a line of its own, as some installations log to stdout. */
    private static void reply(String outcome, byte[] bytes) throws IOException {
        ByteArrayOutputStream whole = new ByteArrayOutputStream(bytes.length + 64);
        whole.write(("\n#millrace-" + outcome + "\t" + bytes.length + "\n").getBytes(UTF_8));
        whole.write(bytes);
        whole.writeTo(System.out);
        System.out.flush();
    }

    private static String describe(Throwable error) {
        StringBuilder text = new StringBuilder();
        for (Throwable cause = error; cause != null; cause = cause.getCause()) {
            text.append(cause.getMessage() == null ? cause.toString() : cause.getMessage()).append('\n');
        }
        return text.toString();
    }
}
