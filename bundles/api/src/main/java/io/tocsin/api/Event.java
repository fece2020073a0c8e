package io.tocsin.api;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import javax.xml.namespace.QName;
import org.osgi.annotation.versioning.ProviderType;

/** One stored {@code <notification>}. Immutable, and safe to keep and to share between threads. */
@ProviderType
public interface Event {
    /** The device that sent the event, or the name that its publisher gave. */
    String source();

    /** The name of the first element of the notification's content. */
    QName type();

    /** When the event happened by its source's clock, which may be wrong, stand still or step back. */
    Instant eventTime();

    /** When the event reached Tocsin. */
    Instant receivedTime();

    /** The place just after this event, for {@link SubscriptionRequest#after}. */
    Position position();

    /** The whole {@code <notification>} element as stored: read-only UTF-8, without an XML declaration. */
    ByteBuffer bytes();

    /** {@link #bytes} as text. */
    String xml();

    /**
     * The trimmed text of the first element at {@code path}, as in {@code value("severity")} or {@code
     * value("reportingEntity/card")}.
     *
     * @param path local names joined by {@code /}, starting at any depth of the content; with a leading {@code /},
     *     starting at its top
     */
    default Optional<String> value(String path) {
        return values(path).stream().findFirst();
    }

    /** Like {@link #value}, for every element at {@code path}, in document order. */
    List<String> values(String path);
}
