package io.tocsin.store.component;

import io.tocsin.api.Registration;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.ConfigProblems;
import io.tocsin.runtime.Threads;
import io.tocsin.store.disk.PrivateFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.service.cm.ConfigurationAdmin;
import org.osgi.service.cm.ConfigurationEvent;
import org.osgi.service.cm.ConfigurationListener;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Modified;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.metatype.annotations.Designate;

/**
 * Keeps the store's services in step with the configuration. It does so on a thread of its own, since recovery can take
 * long, and since a directory that is locked or read-only is tried until it opens.
 */
@Component(configurationPid = StoreComponent.PID, service = ConfigurationListener.class, immediate = true)
@Designate(ocd = StoreConfig.class)
public final class StoreComponent implements ConfigurationListener {
    static final String PID = "io.tocsin.store";

    private static final ConfigFile FILE = new ConfigFile(PID, "");
    private static final ConfigFile CLUSTER = new ConfigFile("io.tocsin.cluster", "");
    private static final String KAFKA_BUNDLE = "io.tocsin.kafka";
    private static final int PATIENCE_SECONDS = 5;

    private final BundleContext context;
    private final ConfigurationAdmin configurations;
    private final Path base;
    private final Path etc;
    private final Complaint mistake;
    private final Complaint obstacle;
    private final Semaphore changes = new Semaphore(0);
    private final Thread thread = Threads.create("tocsin-store-opener", StoreComponent.class, this::follow);
    private volatile Map<String, Object> properties;
    private volatile boolean stopped;
    private @Nullable StoreSettings settings;
    private @Nullable StoreServices offers;
    private int secondsWaited;

    @Activate
    public StoreComponent(
            BundleContext context,
            Map<String, Object> properties,
            @Reference ConfigurationAdmin configurations,
            @Reference ConfigProblems problems) {
        this.context = context;
        this.properties = properties;
        this.configurations = configurations;
        base = Path.of(Objects.requireNonNullElse(context.getProperty("karaf.base"), ""))
                .toAbsolutePath();
        etc = base.resolve(Objects.requireNonNullElse(context.getProperty("karaf.etc"), "etc"));
        mistake = new Complaint(problems);
        obstacle = new Complaint(problems);
        thread.start();
    }

    @Modified
    void modified(Map<String, Object> changed) {
        properties = changed;
        changes.release();
    }

    @Override
    public void configurationEvent(ConfigurationEvent event) {
        if (event.getPid().equals(CLUSTER.pid())) {
            changes.release();
        }
    }

    @Deactivate
    void deactivate() throws InterruptedException {
        stopped = true;
        changes.release();
        thread.join();
        // On this thread, which may hold locks of the framework that the users of the services need in order to stop.
        closeOffers();
        mistake.withdraw();
        obstacle.withdraw();
    }

    private void follow() {
        try {
            while (!stopped) {
                if (settle()) {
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

    /** Says whether all is as it should be; if not, it is tried again. */
    private boolean settle() {
        try {
            boolean clustered = isClusterConfigured() || isInEtc(CLUSTER);
            if (clustered && offers != null) {
                // First of all, so that no trouble with the store's own file can keep the log on offer.
                offers.offerHistory();
            }
            Map<String, Object> given = properties;
            if (!given.containsKey(Constants.SERVICE_PID) && isInEtc(FILE)) {
                return waitFor(FILE.problem("Karaf has not loaded this file, so the log stays closed"));
            }
            StoreSettings wanted = read(given);
            StoreServices current = offersOf(wanted.directory());
            boolean done = clustered ? standBy(current) : current.offerLog(wanted.log());
            if (done) {
                secondsWaited = 0;
                obstacle.withdraw();
            }
            return done;
        } catch (IOException | RuntimeException e) {
            obstacle.report(FILE.problem("cannot open the log, and keeps trying: " + PrivateFiles.describe(e)));
            return false;
        }
    }

    private StoreSettings read(Map<String, Object> given) {
        try {
            settings = StoreSettings.read(given, base);
            mistake.withdraw();
        } catch (ConfigException e) {
            mistake.report(e);
            settings = settings != null ? settings : StoreSettings.salvage(given, base);
        }
        return settings;
    }

    private StoreServices offersOf(Path directory) throws IOException {
        if (offers != null && !offers.directory().equals(directory)) {
            // A directory that cannot be made leaves the log running where it is.
            PrivateFiles.createDirectory(directory);
            closeOffers();
        }
        if (offers == null) {
            offers = new StoreServices(context, directory);
        }
        return offers;
    }

    private void closeOffers() {
        StoreServices closing = offers;
        offers = null;
        if (closing != null) {
            closing.close();
        }
    }

    /** Events stored here would be hidden from the cluster, so even a cluster that cannot start keeps this log off. */
    private boolean standBy(StoreServices current) throws IOException {
        current.offerHistory();
        if (!isClusterConfigured()) {
            return waitFor(CLUSTER.problem("Karaf has not loaded this file, so there is no log"));
        }
        return Arrays.stream(context.getBundles()).anyMatch(bundle -> KAFKA_BUNDLE.equals(bundle.getSymbolicName()))
                || waitFor(CLUSTER.problem("there is no log until the feature tocsin-kafka is installed"));
    }

    /** What is usual for a moment while Karaf starts becomes a problem if it lasts. */
    private boolean waitFor(ConfigException problem) {
        if (secondsWaited >= PATIENCE_SECONDS) {
            obstacle.report(problem);
        }
        return false;
    }

    private boolean isClusterConfigured() throws IOException {
        try {
            return configurations.listConfigurations("(" + Constants.SERVICE_PID + "=" + CLUSTER.pid() + ")") != null;
        } catch (InvalidSyntaxException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Karaf may start this bundle before it has read {@code etc/}. */
    private boolean isInEtc(ConfigFile file) {
        return Files.exists(etc.resolve(file.fileName()));
    }

    /** One entry in the list of problems, which is logged only when its words change. */
    private static final class Complaint {
        private final ConfigProblems problems;
        private String message = "";
        private Registration listed = () -> {};

        Complaint(ConfigProblems problems) {
            this.problems = problems;
        }

        void report(ConfigException problem) {
            if (!message.equals(problem.getMessage())) {
                listed.close();
                listed = problems.report(problem);
                message = problem.getMessage();
            }
        }

        void withdraw() {
            listed.close();
            message = "";
        }
    }
}
