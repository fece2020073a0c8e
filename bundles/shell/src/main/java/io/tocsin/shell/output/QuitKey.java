package io.tocsin.shell.output;

import io.tocsin.runtime.Deadlines;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.jline.terminal.Attributes;
import org.jline.terminal.Terminal;
import org.jline.utils.NonBlockingReader;
import org.jspecify.annotations.Nullable;

/**
 * Waits between the frames of a live display, and notices when the user presses {@code q}. Ctrl-C is read as a key too.
 * As a signal it would bring back Karaf's prompt at once, and putting the terminal's mode back would then upset that.
 */
public final class QuitKey implements AutoCloseable {
    private static final int CTRL_C = 3;
    private static final int CTRL_D = 4;

    private final @Nullable Terminal terminal;
    private final @Nullable Attributes original;

    QuitKey(@Nullable Terminal terminal) {
        this.terminal = terminal;
        original = terminal == null ? null : terminal.enterRawMode();
        if (terminal != null) {
            Attributes raw = terminal.getAttributes();
            raw.setLocalFlag(Attributes.LocalFlag.ISIG, false);
            terminal.setAttributes(raw);
        }
    }

    /** Waits for the time to pass, and returns true as soon as the user asks to leave. */
    public boolean isPressedWithin(Duration time) throws InterruptedException {
        if (terminal == null) {
            TimeUnit.NANOSECONDS.sleep(time.toNanos());
            return false;
        }
        long deadline = Deadlines.after(time);
        try {
            while (!Deadlines.isPast(deadline)) {
                int key = terminal.reader()
                        .read(Math.max(1, TimeUnit.NANOSECONDS.toMillis(deadline - System.nanoTime())));
                if (key == 'q' || key == 'Q' || key == CTRL_C || key == CTRL_D || key == NonBlockingReader.EOF) {
                    return true;
                }
            }
            return false;
        } catch (IOException terminalClosed) {
            return true;
        }
    }

    @Override
    public void close() {
        if (terminal != null && original != null) {
            terminal.setAttributes(original);
        }
    }
}
