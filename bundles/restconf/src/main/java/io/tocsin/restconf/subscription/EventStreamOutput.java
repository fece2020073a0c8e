package io.tocsin.restconf.subscription;

import io.tocsin.api.Subscription;
import io.tocsin.http.api.EventEncoder;
import io.tocsin.http.api.EventStreamWriter;
import io.tocsin.internal.access.ManagedSubscription;
import io.tocsin.internal.log.LoggedEvent;
import io.tocsin.restconf.message.Encoding;
import io.tocsin.restconf.message.ServerSchema;
import io.tocsin.runtime.SerialExecutor;
import io.tocsin.servercore.subscription.ReceiverOutput;
import io.tocsin.servercore.subscription.SourceAttribute;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Passes the notifications of one subscription to a stream of Server-Sent Events. Until that stream is attached it has no
 * room, and keeps only the state notifications.
 *
 * <p>Events come on the registry's threads, and only after the stream is attached. Everything else runs on the receiver's
 * executor.
 */
final class EventStreamOutput implements ReceiverOutput {
    /** So many bytes of state notifications may wait for a client that does not read. */
    private static final int MAX_BACKLOG = 256 << 10;

    private final Encoding encoding;
    private final ServerSchema schema;
    private final Runnable resumeIfReleased;
    private final List<byte[]> early = new ArrayList<>();
    private final Set<Runnable> awaitingStream = new HashSet<>();
    private final AtomicLong backlog = new AtomicLong();
    private volatile @Nullable EventStreamWriter writer;
    private @Nullable Subscription released;

    EventStreamOutput(Encoding encoding, ServerSchema schema, SerialExecutor executor) {
        this.encoding = encoding;
        this.schema = schema;
        resumeIfReleased = executor.signal(this::resume);
    }

    void attach(EventStreamWriter stream) {
        early.forEach(stream::send);
        early.clear();
        writer = stream;
        awaitingStream.forEach(Runnable::run);
        awaitingStream.clear();
    }

    boolean isAttached() {
        return writer != null;
    }

    /** Returns whether so many state notifications wait that no request may add another. */
    boolean isBacklogged() {
        return !hasRoom(resumeIfReleased) && backlog.get() > MAX_BACKLOG;
    }

    /** Completes the response, after what has been added. */
    void end() {
        Optional.ofNullable(writer).ifPresent(EventStreamWriter::end);
    }

    /** Cuts the response, so that it does not look complete. */
    void abort(String cause) {
        Optional.ofNullable(writer).ifPresent(stream -> stream.abort(cause));
    }

    @Override
    public void announce(byte[] notification) {
        byte[] data = encoding == Encoding.XML ? notification : NotificationEncoders.toJson(notification, schema);
        if (hasRoom(resumeIfReleased)) {
            backlog.set(0);
        } else {
            backlog.addAndGet(data.length);
        }
        EventStreamWriter stream = writer;
        if (stream == null) {
            early.add(data);
        } else {
            stream.send(data);
        }
    }

    @Override
    public void event(ManagedSubscription subscription, LoggedEvent event, SourceAttribute.Replacement startTag) {
        EventEncoder encoder = encoding == Encoding.XML
                ? new NotificationEncoders.XmlEvent(startTag)
                : new NotificationEncoders.JsonEvent(startTag.namesSource());
        Objects.requireNonNull(writer).offer(event, encoder, subscription::deferEvent, resumeIfReleased);
    }

    @Override
    public void flush() {
        Optional.ofNullable(writer).ifPresent(EventStreamWriter::flush);
    }

    @Override
    public boolean hasRoom(Runnable retry) {
        EventStreamWriter stream = writer;
        if (stream == null) {
            awaitingStream.add(retry);
            return false;
        }
        return stream.hasRoom(retry);
    }

    @Override
    public void release(Subscription subscription) {
        released = subscription;
        resume();
    }

    @Override
    public void hold(Subscription subscription) {
        released = null;
        subscription.pause();
    }

    @Override
    public boolean holdIfStalled(Subscription subscription, Duration timeout, Runnable onRoom) {
        EventStreamWriter stream = writer;
        if (stream == null || stream.stalledFor().compareTo(timeout) < 0 || stream.hasRoom(onRoom)) {
            return false;
        }
        hold(subscription);
        return true;
    }

    private void resume() {
        if (released != null) {
            released.resume();
        }
    }
}
