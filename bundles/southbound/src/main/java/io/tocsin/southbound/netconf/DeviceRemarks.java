package io.tocsin.southbound.netconf;

import io.tocsin.internal.text.Texts;
import java.time.Duration;
import java.time.Instant;

/**
 * Keeps what a device has lately said outside the protocol: on stderr, in a comment, as bare text, or in an error that
 * answers no request. When the session then ends, that is usually the reason. Only the latest words are kept.
 */
final class DeviceRemarks {
    private static final int MAX_LENGTH = 400;

    /** Stderr and the messages travel separately, so a reason for closing may be followed by a few more messages. */
    private static final Duration RECENT = Duration.ofSeconds(5);

    private String text = "";
    private Instant time = Instant.MIN;

    /** Adds a piece of text, which may end in the middle of a line. */
    void add(String more, Instant now) {
        String all = (isRecent(now) ? text : "") + more;
        text = all.substring(Math.max(0, all.length() - MAX_LENGTH));
        time = now;
    }

    /** The device has sent a regular message, so older remarks were no reason for closing. */
    void forgetOld(Instant now) {
        if (!text.isEmpty() && !isRecent(now)) {
            text = "";
        }
    }

    /** Returns the ending with the device's words added, if there are any and the ending has none of its own. */
    SessionEnd explain(SessionEnd sessionEnd) {
        String words = text.replace("<!--", " ")
                .replace("-->", " ")
                .replaceAll("[\\s\\x00]+", " ")
                .strip();
        if (words.isEmpty()
                || sessionEnd.kind() == SessionEnd.Kind.DONE
                || sessionEnd.kind() == SessionEnd.Kind.REFUSED) {
            return sessionEnd;
        }
        return SessionEnd.failed(sessionEnd.reason() + "; the device said \"" + Texts.printable(words) + "\"");
    }

    private boolean isRecent(Instant now) {
        return now.isBefore(time.plus(RECENT));
    }
}
