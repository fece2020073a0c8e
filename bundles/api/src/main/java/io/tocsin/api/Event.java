package io.tocsin.api;

import io.tocsin.internal.schema.EventEncoding;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import javax.xml.namespace.QName;
import org.osgi.annotation.versioning.ProviderType;

/** One stored {@code <notification>}. It is immutable, and safe to keep and to share between threads. */
@ProviderType
public interface Event {
    /** Returns the name of the device that sent the event, or the name that its publisher gave. */
    String source();

    /** Returns the name of the first element of the notification's content. */
    QName type();

    /**
     * Returns when the event happened according to its source's clock, which may be wrong, stand still or step back.
     */
    Instant eventTime();

    /** Returns when the event reached Tocsin. */
    Instant receivedTime();

    /** Returns the position just after this event, for use with {@link SubscriptionRequest#after}. */
    Position position();

    /**
     * Returns the whole {@code <notification>} element as it is stored: read-only UTF-8, without an XML declaration.
     */
    ByteBuffer bytes();

    /** Returns {@link #bytes} as text. */
    String xml();

    /**
     * Returns the event as one line of JSON, as {@code tocsin:replay --format json} prints it. Its member {@code content}
     * is RFC 7951 if its member {@code modelled} is true. The result is made anew for each call, and can become modelled
     * once the device's YANG modules have been fetched.
     */
    default String json() {
        return EventEncoding.json(this);
    }

    /**
     * Returns the trimmed text of the first element at {@code path}, as in {@code value("severity")} or
     * {@code value("reportingEntity/card")}.
     *
     * @param path local names joined by {@code /}, starting at any depth of the content; with a leading {@code /},
     *     starting at its top
     */
    default Optional<String> value(String path) {
        return values(path).stream().findFirst();
    }

    /** Works like {@link #value}, but returns the text of every element at {@code path}, in document order. */
    List<String> values(String path);
}
