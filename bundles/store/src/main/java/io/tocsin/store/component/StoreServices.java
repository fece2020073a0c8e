package io.tocsin.store.component;

import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.log.LocalHistory;
import io.tocsin.internal.log.StateStore;
import io.tocsin.store.EmbeddedLog;
import io.tocsin.store.LogSettings;
import io.tocsin.store.disk.FileStateStore;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceRegistration;

/**
 * Registers the services for one directory. These are the node's state, and either the log or, in a cluster, access to
 * the events that the log held before.
 */
final class StoreServices implements AutoCloseable {
    private final BundleContext context;
    private final Path directory;
    private final ServiceRegistration<StateStore> state;
    private @Nullable EmbeddedLog log;
    private @Nullable ServiceRegistration<?> logOrHistory;

    StoreServices(BundleContext context, Path directory) {
        this.context = context;
        this.directory = directory;
        state = context.registerService(StateStore.class, new FileStateStore(directory.resolve("node")), null);
    }

    Path directory() {
        return directory;
    }

    /**
     * Opens and registers the log. Returns false while the log of a cluster that this node has just left is still
     * registered.
     */
    boolean registerLog(LogSettings settings) throws IOException {
        if (log != null) {
            log.configure(settings);
            return true;
        }
        unregisterLog();
        if (context.getServiceReference(EventLog.class) != null) {
            return false;
        }
        EmbeddedLog opened = EmbeddedLog.open(logDirectory(), settings, Clock.systemUTC());
        log = opened;
        logOrHistory = context.registerService(EventLog.class, opened, null);
        return true;
    }

    void registerHistory() {
        if (log != null || logOrHistory == null) {
            unregisterLog();
            logOrHistory = context.registerService(LocalHistory.class, new EmbeddedHistory(logDirectory()), null);
        }
    }

    private Path logDirectory() {
        return directory.resolve("log");
    }

    /** Unregisters the service before closing the log, so that its users can still append and save their positions. */
    private void unregisterLog() {
        try {
            if (logOrHistory != null) {
                logOrHistory.unregister();
            }
        } finally {
            logOrHistory = null;
            if (log != null) {
                log.close();
            }
            log = null;
        }
    }

    @Override
    public void close() {
        unregisterLog();
        state.unregister();
    }
}
