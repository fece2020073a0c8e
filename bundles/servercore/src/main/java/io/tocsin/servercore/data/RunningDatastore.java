package io.tocsin.servercore.data;

import io.tocsin.internal.access.NamedFilter;
import io.tocsin.internal.access.NamedFilters;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.rpc.RpcError;
import io.tocsin.servercore.rpc.FilterElementNames;
import io.tocsin.servercore.rpc.FilterXml;
import io.tocsin.servercore.rpc.RpcException;
import java.io.IOException;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.w3c.dom.Element;

/** Holds the running datastore, which consists of the named filters, and its lock. It is thread-safe. */
public final class RunningDatastore {
    /** Says which session has the lock, and since when. */
    public record Lock(long session, Instant since) {}

    private final NamedFilters filters;
    private final FilterXml filterXml;
    private final Clock clock;
    private final AtomicReference<Optional<Lock>> lock = new AtomicReference<>(Optional.empty());

    public RunningDatastore(NamedFilters filters, FilterXml filterXml, Clock clock) {
        this.filters = filters;
        this.filterXml = filterXml;
        this.clock = clock;
    }

    /**
     * Returns the section {@code /filters}. Anybody may use a filter, but not everybody sees its definition, which can
     * name hidden devices.
     */
    public DatastoreSection section() {
        Map<String, List<String>> keys =
                Map.of("filters/stream-filter", List.of("name"), "filters/selection-filter", List.of("filter-id"));
        return DatastoreSection.of(Namespaces.SUBSCRIBED_NOTIFICATIONS, "filters", keys, (xml, context) -> {
            for (NamedFilter filter : filters.all()) {
                FilterElementNames names = FilterElementNames.of(filter.kind());
                xml.start(names.namespace(), names.entry()).leaf(names.key(), filter.name());
                if (context.view().seesEverything()) {
                    FilterXml.write(xml, filter.kind(), filter.filter());
                }
                xml.end();
            }
        });
    }

    public Optional<Lock> lock() {
        return Objects.requireNonNull(lock.get());
    }

    /** Takes the lock for a session (RFC 6241 section 7.5). */
    public synchronized void lock(long session) throws RpcException {
        Optional<Lock> held = lock();
        if (held.isPresent()) {
            throw lockDenied(held.get());
        }
        lock.set(Optional.of(new Lock(session, clock.instant())));
    }

    /** Releases a session's lock at its request (RFC 6241 section 7.6). */
    public void unlock(long session) throws RpcException {
        Lock held = lock().orElseThrow(() -> RpcException.protocol("operation-failed", "running is not locked"));
        if (held.session() != session) {
            throw lockDenied(held);
        }
        release(session);
    }

    /** Releases the lock if that session has it. It never waits for an edit. */
    public void release(long session) {
        lock.updateAndGet(held -> held.filter(other -> other.session() != session));
    }

    /** Applies all of a {@code <config>} or nothing (RFC 6241 section 7.2), and tells whether that changed anything. */
    public synchronized boolean edit(long session, Element config, String defaultOperation) throws RpcException {
        Optional<Lock> other = lock().filter(held -> held.session() != session);
        if (other.isPresent()) {
            throw RpcException.protocol("in-use", describe(other.get()));
        }
        List<NamedFilter> before = filters.all();
        try {
            filters.replaceEdited(new FilterEdit(before, filterXml).apply(config, defaultOperation));
        } catch (IOException e) {
            throw RpcException.application("operation-failed", "the filters cannot be stored: " + e.getMessage());
        }
        return !filters.all().equals(before);
    }

    private static RpcException lockDenied(Lock held) {
        return new RpcException(
                RpcError.of("protocol", "lock-denied", describe(held)).withInfo("session-id", held.session()));
    }

    private static String describe(Lock held) {
        return "running is locked by session " + held.session();
    }
}
