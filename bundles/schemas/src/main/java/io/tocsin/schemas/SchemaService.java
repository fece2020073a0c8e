package io.tocsin.schemas;

import io.tocsin.api.Registration;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.log.LogSelection;
import io.tocsin.internal.request.DeviceRequests;
import io.tocsin.internal.text.Texts;
import io.tocsin.runtime.Deadlines;
import io.tocsin.runtime.SerialExecutor;
import io.tocsin.runtime.Threads;
import io.tocsin.schemas.compile.LocalModuleReader;
import io.tocsin.schemas.compile.LocalModules;
import io.tocsin.schemas.compile.ParsedTexts;
import io.tocsin.schemas.compile.SchemaLibrary;
import io.tocsin.schemas.fetch.FetchContext;
import io.tocsin.schemas.fetch.FleetFetcher;
import io.tocsin.schemas.store.SchemaCatalog;
import java.io.IOException;
import java.net.URL;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs all work on modules on one thread: fetching, storing, following the folder and the other nodes, and compiling
 * ahead of need. Nothing that collects or delivers events waits for that thread. It does not depend on OSGi.
 */
final class SchemaService implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(SchemaService.class);
    private static final Duration POLL_INTERVAL = Duration.ofSeconds(2);
    private static final Duration REFRESH_DELAY = Duration.ofMillis(50);
    private static final Duration REREAD_INTERVAL = Duration.ofMinutes(1);
    private static final Duration SWEEP_INTERVAL = Duration.ofHours(6);
    private static final Duration STOP_TIMEOUT = Duration.ofSeconds(3);

    /** The first event of a cluster's log need not be its oldest. */
    private static final Duration RETENTION_MARGIN = Duration.ofDays(7);

    private final EventLog log;
    private final Clock clock;
    private final ScheduledExecutorService thread =
            Threads.scheduler(1, Threads.factory("tocsin-schemas", SchemaService.class));
    private final SerialExecutor executor = new SerialExecutor(
            thread, thread, Integer.MAX_VALUE, cause -> LOG.error("Unexpected error with YANG modules", cause));
    private final SchemaCatalog catalog;
    private final ParsedTexts texts;
    private final SchemaLibrary library;
    private final LocalModuleReader localModules;
    private volatile SchemaSettings settings;
    private volatile @Nullable FleetFetcher fetcher;
    private volatile String storeProblem = "";
    private boolean loaded;
    private boolean refreshScheduled;
    private @Nullable Runnable afterLoading;

    /** Reads what is stored before it returns, so that the first events after a restart have their JSON. */
    SchemaService(EventLog log, Supplier<List<URL>> bundleEntries, SchemaSettings settings, Clock clock) {
        this.log = log;
        this.clock = clock;
        this.settings = settings;
        catalog = new SchemaCatalog(log.state());
        texts = new ParsedTexts(catalog.texts());
        library = new SchemaLibrary(catalog, texts, Runtime.getRuntime().maxMemory() / 6);
        localModules = new LocalModuleReader(bundleEntries);
        synchronizeCatalog();
        library.use(localModules.read(settings.folder(), settings.limits()));
        executor.execute(library::refresh);
        repeat(POLL_INTERVAL, this::poll);
        repeat(REREAD_INTERVAL, () -> refreshIf(library.dropIncomplete()));
        repeat(SWEEP_INTERVAL, this::sweep);
    }

    SchemaLibrary library() {
        return library;
    }

    SchemaSettings settings() {
        return settings;
    }

    long storedSize() {
        return catalog.totalSize();
    }

    Optional<FleetFetcher> fetcher() {
        return Optional.ofNullable(fetcher);
    }

    List<String> storeProblems() {
        return Stream.concat(Stream.of(storeProblem).filter(problem -> !problem.isEmpty()), catalog.problems().stream())
                .toList();
    }

    void configure(SchemaSettings changed) {
        settings = changed;
        executor.execute(() -> {
            poll();
            fetcher().ifPresent(FleetFetcher::limitsChanged);
        });
    }

    /** Fetches from the devices of a collector, until the result is closed. */
    Registration fetchFrom(DeviceRequests requests) {
        FetchContext context = new FetchContext(
                catalog,
                texts,
                library,
                executor,
                clock,
                () -> settings.limits(),
                () -> settings.pace(),
                () -> refreshIf(true));
        FleetFetcher started = new FleetFetcher(context, requests);
        CompletableFuture<Registration> listening = new CompletableFuture<>();
        fetcher = started;
        // A device's periods must have been read before any is added, or the stored ones would be overwritten.
        executor.execute(() -> {
            afterLoading = () -> listening.complete(requests.listen(started));
            startFetchingIfLoaded();
        });
        return () -> {
            started.close();
            executor.execute(() -> listening.getNow(() -> {}).close());
            if (started.equals(fetcher)) {
                fetcher = null;
                executor.execute(() -> afterLoading = null);
            }
        };
    }

    @Override
    public void close() {
        executor.execute(this::synchronizeCatalog);
        Threads.stop(thread, Deadlines.after(STOP_TIMEOUT));
    }

    private void repeat(Duration interval, Runnable task) {
        executor.schedule(interval, () -> {
            repeat(interval, task);
            task.run();
        });
    }

    private void poll() {
        LocalModules local = localModules.read(settings.folder(), settings.limits());
        boolean localChanged = !local.equals(library.local());
        if (localChanged) {
            library.use(local);
        }
        refreshIf(synchronizeCatalog() || localChanged);
        startFetchingIfLoaded();
    }

    private void startFetchingIfLoaded() {
        if (loaded && afterLoading != null) {
            afterLoading.run();
            afterLoading = null;
        }
    }

    /** Changes that follow each other closely are saved and compiled together. */
    private void refreshIf(boolean changed) {
        if (changed && !refreshScheduled) {
            refreshScheduled = true;
            executor.schedule(REFRESH_DELAY, () -> {
                refreshScheduled = false;
                usingStore(() -> {
                    catalog.save();
                    return true;
                });
                library.refresh();
            });
        }
    }

    private boolean synchronizeCatalog() {
        return usingStore(() -> {
            catalog.save();
            boolean changed = catalog.load();
            loaded = true;
            return changed;
        });
    }

    private void sweep() {
        fetcher().ifPresent(FleetFetcher::sweep);
        texts.sweep();
        refreshIf(usingStore(() -> {
            LogSelection everything = new LogSelection(source -> true, Instant.MIN, Instant.MAX);
            catalog.sweep(log.read(log.tail(), everything).next(log.head()).events().stream()
                    .map(event -> event.receivedTime().minus(RETENTION_MARGIN))
                    .min(Comparator.naturalOrder())
                    .orElse(Instant.MIN));
            return true;
        }));
    }

    private interface StoreTask {
        boolean run() throws IOException;
    }

    /** Returns the task's result, or false if the store has failed. The next poll tries again. */
    private boolean usingStore(StoreTask task) {
        try {
            boolean result = task.run();
            storeProblem = "";
            return result;
        } catch (IOException e) {
            storeProblem = "The YANG modules of devices cannot be read from or written to the log's state: "
                    + Texts.printable(String.valueOf(e.getMessage()));
            return false;
        }
    }
}
