package io.tocsin.southbound.netconf;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Optional;
import java.util.regex.Pattern;

/** Finds the XML in a frame that also holds what devices put around their messages: control bytes, banners, comments. */
final class StrayBytes {
    private static final Pattern HELLO_TAG = Pattern.compile("<(?:[\\w.-]{1,64}:)?hello[\\s>]");
    private static final Pattern ONLY_COMMENTS = Pattern.compile("(?:\\s*+<!--(?>.*?-->))*+\\s*+", Pattern.DOTALL);

    private StrayBytes() {}

    /** Drops the control bytes ahead of a message, unless they are the zero bytes of UTF-16 or UTF-32. */
    static byte[] withoutLeadingControls(byte[] frame) {
        int start = 0;
        boolean hasControls = false;
        while (start < frame.length && frame[start] >= 0 && frame[start] <= ' ') {
            hasControls |= " \t\r\n".indexOf(frame[start++]) < 0;
        }
        boolean wide = start + 1 < frame.length && (frame[start + 1] == 0 || frame[start] == (byte) 0xFE);
        return !hasControls || wide ? frame : Arrays.copyOfRange(frame, start, frame.length);
    }

    /** Returns the frame from its last hello tag on, or nothing if it has none. A banner may itself mention one. */
    static Optional<byte[]> fromHello(byte[] frame) {
        return HELLO_TAG
                .matcher(new String(frame, StandardCharsets.ISO_8859_1))
                .results()
                .reduce((earlier, later) -> later)
                .map(tag -> Arrays.copyOfRange(frame, tag.start(), frame.length));
    }

    /** Says whether the frame is empty or has nothing but comments, so that no event can be lost with it. */
    static boolean isOnlyComments(byte[] frame) {
        return ONLY_COMMENTS
                .matcher(new String(frame, StandardCharsets.ISO_8859_1))
                .matches();
    }

    /** Says whether the bytes start as words for a person do, and not as an XML message does. */
    static boolean isRemark(byte[] start) {
        String text = new String(start, StandardCharsets.ISO_8859_1).trim();
        return !text.contains("<")
                || (text.startsWith("<!--") && !text.contains("<notification"))
                || Character.isLetter(text.charAt(0));
    }
}
