package io.tocsin.runtime;

import java.time.Clock;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/**
 * Logs at most a given number of lines a minute, so that no peer can flood the log. The last line of a minute says that
 * further ones are left out. It is thread-safe.
 */
public final class RateLimitedLog {
    private final Logger log;
    private final RateLimit limit;
    private final Clock clock;

    public RateLimitedLog(Logger log, int linesPerMinute, Clock clock) {
        this.log = log;
        this.limit = new RateLimit(linesPerMinute);
        this.clock = clock;
    }

    public void info(String line) {
        String text = admit(line);
        if (text != null) {
            log.info("{}", text);
        }
    }

    public void warn(String line) {
        String text = admit(line);
        if (text != null) {
            log.warn("{}", text);
        }
    }

    public void error(String line, Throwable cause) {
        String text = admit(line);
        if (text != null) {
            log.error("{}", text, cause);
        }
    }

    private synchronized @Nullable String admit(String line) {
        if (!limit.take(clock.instant())) {
            return null;
        }
        return limit.isUsedUp() ? line + " (no more of these are logged this minute)" : line;
    }
}
