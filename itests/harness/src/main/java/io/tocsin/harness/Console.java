package io.tocsin.harness;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.regex.Pattern;
import org.apache.sshd.client.channel.ChannelShell;
import org.apache.sshd.client.session.ClientSession;
import org.awaitility.core.ConditionTimeoutException;

/** An interactive Karaf console on a terminal of 120 columns. */
public final class Console implements AutoCloseable {
    private static final Pattern ESCAPE = Pattern.compile("\u001b(\\[[0-9;?]*[a-zA-Z]|[=>])|\r");
    private static final String PROMPT = "()>";

    private final ClientSession session;
    private final ChannelShell channel;
    private final ByteArrayOutputStream output = new ByteArrayOutputStream();
    private int consumedLength;

    Console(ClientSession session) throws IOException {
        this.session = session;
        channel = session.createShellChannel();
        channel.setPtyType("xterm");
        channel.setPtyColumns(120);
        channel.setPtyLines(40);
        channel.setOut(output);
        channel.setErr(output);
        channel.open().verify(Wait.TIMEOUT);
        awaitPrompt();
    }

    /** Types a line and presses Enter. */
    public Console type(String line) {
        return press(line + "\r");
    }

    /** Types keys without Enter, such as a tab. */
    public Console press(String keys) {
        Io.run("could not type", () -> {
            channel.getInvertedIn().write(keys.getBytes(StandardCharsets.UTF_8));
            channel.getInvertedIn().flush();
        });
        return this;
    }

    /** Presses Ctrl-C. */
    public Console interrupt() {
        return press("\u0003");
    }

    /**
     * Waits until the console shows this text. Returns the output from the end of the previous wait up to and including
     * the text, without escape sequences.
     */
    public String await(String text) {
        try {
            Wait.that("the console shows " + text)
                    .until(() -> unconsumedOutput().contains(text) || !isOpen());
        } catch (ConditionTimeoutException e) {
            throw new IllegalStateException("the console never showed " + text + ", only: " + unconsumedOutput(), e);
        }
        String shown = unconsumedOutput();
        if (!shown.contains(text)) {
            throw new IllegalStateException("the console closed before it showed " + text + ", after: " + shown);
        }
        int end = shown.indexOf(text) + text.length();
        consumedLength += end;
        return shown.substring(0, end);
    }

    /** Waits until the running command has ended. */
    public String awaitPrompt() {
        return await(PROMPT);
    }

    /** Returns everything that was sent to the terminal, including escape sequences. */
    public String raw() {
        return output.toString(StandardCharsets.UTF_8);
    }

    public boolean isOpen() {
        return channel.isOpen();
    }

    @Override
    public void close() {
        session.close(true);
    }

    private String unconsumedOutput() {
        return ESCAPE.matcher(raw()).replaceAll("").substring(consumedLength);
    }
}
