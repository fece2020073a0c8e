package io.tocsin.store.component;

import io.tocsin.api.Registration;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.ConfigFiles;
import io.tocsin.config.ConfigProblems;
import io.tocsin.runtime.Threads;
import io.tocsin.store.disk.PrivateFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/**
 * Keeps the store's services in step with the configuration. It does so on a thread of its own, since recovery can take
 * long, and since a directory that is locked or read-only is tried until it opens.
 */
@Component(configurationPolicy = ConfigurationPolicy.IGNORE)
public final class StoreComponent {
    private static final ConfigFile CLUSTER = new ConfigFile("io.tocsin.cluster", "");
    private static final String KAFKA_BUNDLE = "io.tocsin.kafka";

    /** While Karaf starts, a bundle may be missing for this long before that is a problem. */
    private static final int GRACE_SECONDS = 5;

    private final BundleContext context;
    private final ConfigProblems.Reporter openProblem;
    private final List<Registration> watches;
    private final Semaphore changes = new Semaphore(0);
    private final Thread thread =
            Threads.create("tocsin-store-opener", StoreComponent.class, this::reconcileUntilStopped);
    private volatile @Nullable StoreSettings settings;
    private volatile boolean clustered;
    private volatile boolean stopped;

    private @Nullable StoreServices services;
    private int secondsWaited;

    @Activate
    public StoreComponent(BundleContext context, @Reference ConfigFiles files) {
        this.context = context;
        openProblem = files.problems().newReporter();
        Path base = Path.of(Objects.requireNonNullElse(context.getProperty("karaf.base"), ""))
                .toAbsolutePath();
        watches = List.of(
                files.watchNames(CLUSTER.pid(), names -> {
                    clustered = names.contains(CLUSTER.name());
                    changes.release();
                }),
                files.watch(StoreSettings.KIND, new StoreFile(files, base, changed -> {
                    settings = changed;
                    changes.release();
                })));
        thread.start();
    }

    @Deactivate
    void deactivate() throws InterruptedException {
        watches.forEach(Registration::close);
        stopped = true;
        changes.release();
        thread.join();
        // This must happen here, because this thread may hold framework locks that the services' users need to stop.
        closeServices();
        openProblem.clear();
    }

    private void reconcileUntilStopped() {
        try {
            while (!stopped) {
                if (reconcile()) {
                    changes.acquire();
                    changes.drainPermits();
                } else if (!changes.tryAcquire(1, TimeUnit.SECONDS)) {
                    secondsWaited++;
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Brings the services in line with the settings. Returns false if that has to be tried again. */
    private boolean reconcile() {
        StoreSettings wanted = settings;
        boolean inCluster = clustered;
        if (wanted == null) {
            return true;
        }
        try {
            if (inCluster && services != null) {
                // First of all, so that no trouble with the store's own directory can keep the log on offer.
                services.registerHistory();
            }
            StoreServices current = servicesFor(wanted.directory());
            boolean done = inCluster ? standBy(current) : current.registerLog(wanted.log());
            if (done) {
                secondsWaited = 0;
                openProblem.clear();
            }
            return done;
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            openProblem.set(
                    StoreFile.FILE.problem("cannot open the log, and keeps trying: " + PrivateFiles.describe(e)));
            return false;
        }
    }

    private StoreServices servicesFor(Path directory) throws IOException {
        if (services != null && !services.directory().equals(directory)) {
            // A directory that cannot be made leaves the log running where it is.
            PrivateFiles.createDirectory(directory);
            closeServices();
        }
        if (services == null) {
            services = new StoreServices(context, directory);
        }
        return services;
    }

    private void closeServices() {
        StoreServices closing = services;
        services = null;
        if (closing != null) {
            closing.close();
        }
    }

    /** Events stored here would be hidden from the cluster, so even a cluster that cannot start keeps this log off. */
    private boolean standBy(StoreServices current) {
        current.registerHistory();
        boolean installed =
                Arrays.stream(context.getBundles()).anyMatch(bundle -> KAFKA_BUNDLE.equals(bundle.getSymbolicName()));
        if (!installed && secondsWaited >= GRACE_SECONDS) {
            openProblem.set(CLUSTER.problem("there is no log until the feature tocsin-kafka is installed"));
        }
        return installed;
    }
}
