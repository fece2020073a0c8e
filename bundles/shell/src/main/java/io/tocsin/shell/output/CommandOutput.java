package io.tocsin.shell.output;

import io.tocsin.internal.text.Texts;
import io.tocsin.json.JsonObject;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.apache.felix.service.command.Process;
import org.apache.karaf.shell.api.console.Session;
import org.apache.karaf.shell.api.console.Terminal;
import org.jline.reader.LineReader;
import org.jspecify.annotations.Nullable;

/**
 * Writes one command's output to a terminal, a pipe, or an SSH channel without a terminal. Results go to standard
 * output, and remarks to standard error. Writing blocks while the reader is behind.
 */
public final class CommandOutput implements AutoCloseable {
    private static final int BUFFER_BYTES = 32 * 1024;
    private static final String ERASE_LINE = "\033[K";

    private final PrintStream out;
    private final PrintStream err;
    private final @Nullable Terminal terminal;
    private final Charset charset;
    private final ByteArrayOutputStream buffer = new ByteArrayOutputStream();
    private final OutputStream asciiOutput = new AsciiOutput();
    private final OutputThread outputThread;
    private final @Nullable LineReader prompt;
    private final boolean colors;
    private boolean showsProgress;
    private int frameHeight;

    private CommandOutput(Process process, Session session) {
        this.out = process.out();
        this.err = process.err();
        this.outputThread = new OutputThread(out, session.getConsole());
        this.prompt = session.get(".jline.reader") instanceof LineReader reader ? reader : null;
        this.terminal = process.isTty(1) ? session.getTerminal() : null;
        this.charset =
                terminal instanceof org.jline.terminal.Terminal known ? known.encoding() : StandardCharsets.UTF_8;
        this.colors = hasAnsi() && !(session.get("NO_COLOR") instanceof CharSequence unwanted && !unwanted.isEmpty());
    }

    /** Returns the output of the command that this thread is running. */
    public static CommandOutput of(Session session) {
        return new CommandOutput(Process.Utils.current(), session);
    }

    /** Returns whether a person reads the output as it comes. */
    public boolean isTerminal() {
        return terminal != null;
    }

    /** Returns whether the cursor can be moved. */
    public boolean hasAnsi() {
        return terminal != null && !String.valueOf(terminal.getType()).startsWith("dumb");
    }

    /**
     * Returns how many columns a line may fill. The last stays free, since some terminals wrap as soon as it is
     * written.
     */
    public int width() {
        return terminal != null && terminal.getWidth() > 1 ? terminal.getWidth() - 1 : DisplayWidth.UNLIMITED;
    }

    /** Returns how many lines a {@link #frame} may fill. */
    public int height() {
        return terminal != null && terminal.getHeight() > 1 ? terminal.getHeight() - 1 : Integer.MAX_VALUE;
    }

    public boolean canShow(String text) {
        return charset.newEncoder().canEncode(text);
    }

    public void line(String text) {
        write(Texts.printable(text) + "\n");
    }

    /** Writes a line, in color if this is a terminal and the variable {@code NO_COLOR} is not set. */
    public void line(ColoredLine line) {
        write((colors ? line.withEscapes() : Texts.printable(line.text())) + "\n");
    }

    /** Writes a row of CSV, and ends it as RFC 4180 says unless a person reads it. */
    public void csv(String row) {
        write(Texts.printable(row.stripTrailing()) + (isTerminal() ? "\n" : "\r\n"));
    }

    /** Writes a text that is wrapped to the width of the terminal. */
    public void paragraph(String text) {
        DisplayWidth.wrap(Texts.printable(text), width()).forEach(this::line);
    }

    /** Writes a paragraph to the right of a label. */
    public void labelled(String label, int labelWidth, String text) {
        DisplayWidth.labelled(label, labelWidth, Texts.printable(text), width()).forEach(this::line);
    }

    /** Writes one object on a line of its own. A large one goes out piece by piece. */
    public void json(JsonObject object) {
        try {
            object.writeTo(asciiOutput);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        write("\n");
    }

    /**
     * Writes a piece of XML with its line breaks and tabs, and does not end the line. Other invisible characters become
     * references, which mean the same.
     */
    public void xml(String xml) {
        StringBuilder shown = new StringBuilder(xml.length() + 1);
        // XML 1.0 section 2.11: a parser reads each of these line ends as one line feed.
        xml.replace("\r\n", "\n").replace('\r', '\n').codePoints().forEach(c -> {
            if (c < 0x7F || isShownAsItIs(Character.toString(c))) {
                shown.appendCodePoint(c);
            } else {
                shown.append("&#x").append(Integer.toHexString(c)).append(';');
            }
        });
        write(shown.toString());
    }

    /** Writes a remark to standard error, so that it does not mix with the result. */
    public void note(String text) {
        flush();
        DisplayWidth.wrap(Texts.printable(text), width()).forEach(line -> send(err, eraseProgress() + line + "\n"));
    }

    /** Writes a remark that the next one replaces, if the terminal allows that. */
    public void progress(String text) {
        if (hasAnsi()) {
            send(err, "\r" + DisplayWidth.cut(Texts.printable(text), width()) + ERASE_LINE);
            showsProgress = true;
        } else {
            note(text);
        }
    }

    /** Draws a screen over the one before, or below it if the cursor cannot be moved. */
    public void frame(List<String> lines) {
        if (hasAnsi()) {
            write(frameHeight == 0 ? "" : "\r\033[" + frameHeight + "A");
            frameHeight = Math.min(lines.size(), height());
            for (String line : lines.subList(0, frameHeight)) {
                write(DisplayWidth.cut(Texts.printable(line), width()) + ERASE_LINE + "\n");
            }
            write("\033[J");
        } else {
            lines.forEach(this::line);
            line("");
        }
        flush();
    }

    /** Ends the line that Ctrl-C broke off. Karaf does not wait for a command, so its prompt may need redrawing. */
    public void endLine() {
        flush();
        clearProgress();
        if (hasAnsi() && prompt != null) {
            outputThread.run(() -> prompt.printAbove(""));
        }
    }

    /** Takes away the line that {@link #progress} left, if there is one. */
    public void clearProgress() {
        if (showsProgress) {
            send(err, eraseProgress());
        }
    }

    /** Starts to read single keys, if this is a terminal. */
    public QuitKey quitKey() {
        return new QuitKey(terminal instanceof org.jline.terminal.Terminal keyboard ? keyboard : null);
    }

    public void flush() {
        if (buffer.size() > 0) {
            clearProgress();
        }
        outputThread.result(buffer.toByteArray());
        buffer.reset();
    }

    /** Returns whether the last write found that the pipe has ended or the SSH client has left. */
    public boolean isClosed() {
        return outputThread.isReaderGone();
    }

    @Override
    public void close() {
        flush();
        clearProgress();
        outputThread.close();
    }

    private boolean isShownAsItIs(String character) {
        return Texts.printable(character).equals(character)
                && (charset.equals(StandardCharsets.UTF_8) || canShow(character));
    }

    private String eraseProgress() {
        String erase = showsProgress ? "\r" + ERASE_LINE : "";
        showsProgress = false;
        return erase;
    }

    private void write(String text) {
        buffer.writeBytes(text.getBytes(charset));
        flushIfFull();
    }

    private void flushIfFull() {
        if (buffer.size() >= BUFFER_BYTES) {
            flush();
        }
    }

    private void send(PrintStream stream, String text) {
        outputThread.run(() -> {
            stream.writeBytes(text.getBytes(charset));
            stream.flush();
        });
    }

    /** Takes bytes that mean the same in every terminal's character set. */
    private final class AsciiOutput extends OutputStream {
        @Override
        public void write(int character) {
            buffer.write(character);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) {
            buffer.write(bytes, offset, length);
            flushIfFull();
        }
    }
}
