package io.tocsin.config.karaf;

import io.tocsin.config.ConfigFiles;
import io.tocsin.config.ConfigProblems;
import io.tocsin.config.karaf.UndeclaredKinds.InstalledKind;
import io.tocsin.runtime.Threads;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Dictionary;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.felix.utils.properties.InterpolationHelper;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleEvent;
import org.osgi.framework.BundleListener;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.ServiceListener;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.cm.Configuration;
import org.osgi.service.cm.ConfigurationAdmin;
import org.osgi.service.cm.ConfigurationEvent;
import org.osgi.service.cm.ConfigurationPlugin;
import org.osgi.service.cm.SynchronousConfigurationListener;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs the {@link ConfigLoader} on the thread {@code tocsin-config}. It offers {@link ConfigFiles} as a service only
 * after every file has been read once, so that no part of Tocsin starts with defaults while its file waits.
 */
@Component(configurationPolicy = ConfigurationPolicy.IGNORE)
public final class ConfigComponent {
    private static final Logger LOG = LoggerFactory.getLogger(ConfigComponent.class);
    private static final Duration MIN_POLL_INTERVAL = Duration.ofMillis(260);
    private static final Duration MAX_POLL_INTERVAL = Duration.ofSeconds(1);
    private static final Duration RECHECK_INTERVAL = Duration.ofSeconds(1);
    private static final Duration PLACEHOLDER_RETRY_INTERVAL = Duration.ofSeconds(15);

    /** With very many files, the thread rests this many times as long as a poll took. */
    private static final int REST_FACTOR = 30;

    private final BundleContext context;
    private final ConfigurationAdmin admin;
    private final ExecutorService handlers =
            Executors.newCachedThreadPool(Threads.factory("tocsin-config-apply", ConfigComponent.class));
    private final ConfigFiles files;
    private final ConfigLoader loader;
    private final Thread thread = Threads.create("tocsin-config", ConfigComponent.class, this::pollUntilStopped);
    private final CountDownLatch stopped = new CountDownLatch(1);

    private final Set<String> updatedPids = ConcurrentHashMap.newKeySet();
    private final AtomicBoolean adminChanged = new AtomicBoolean(true);
    private final AtomicBoolean bundlesChanged = new AtomicBoolean(true);
    private final AtomicBoolean variablesChanged = new AtomicBoolean();
    private final ServiceRegistration<?> adminListener;
    private final BundleListener bundleListener = this::bundleChanged;
    private final ServiceListener pluginListener = event -> variablesChanged.set(true);

    private Map<String, InstalledKind> installedKinds = Map.of();
    private volatile @Nullable ServiceRegistration<ConfigFiles> service;

    @Activate
    public ConfigComponent(
            BundleContext context, @Reference ConfigurationAdmin admin, @Reference ConfigProblems problems)
            throws InvalidSyntaxException, InterruptedException {
        this.context = context;
        this.admin = admin;
        files = new ConfigFiles(problems, handlers);
        Path etc = Path.of(property("karaf.base", "")).toAbsolutePath().resolve(property("karaf.etc", "etc"));
        CfgParser parser = new CfgParser(
                Charset.forName(property("felix.fileinstall.configEncoding", "ISO-8859-1")),
                new InterpolationHelper.BundleContextSubstitutionCallback(context));
        adminListener =
                context.registerService(SynchronousConfigurationListener.class, this::configurationChanged, null);
        loader = new ConfigLoader(
                new EtcFolder(etc.normalize(), parser),
                files,
                definition -> ConfigPlugins.apply(context, adminListener.getReference(), definition),
                this::installedKinds,
                Boolean.parseBoolean(property("felix.fileinstall.enableConfigSave", "true")));
        context.addBundleListener(bundleListener);
        context.addServiceListener(
                pluginListener, "(" + Constants.OBJECTCLASS + "=" + ConfigurationPlugin.class.getName() + ")");
        // Reading here, where possible, lets the bundles that Karaf starts next find the service.
        poll();
        if (!loader.hasReadInitialFiles()) {
            TimeUnit.NANOSECONDS.sleep(WatchedFile.SETTLE_TIME.toNanos());
            poll();
        }
        thread.start();
    }

    @Deactivate
    void deactivate() throws InterruptedException {
        stopped.countDown();
        thread.join();
        if (service != null) {
            service.unregister();
        }
        context.removeServiceListener(pluginListener);
        context.removeBundleListener(bundleListener);
        adminListener.unregister();
        handlers.shutdown();
        loader.close();
    }

    private void pollUntilStopped() {
        long lastRecheck = System.nanoTime();
        long lastRetry = lastRecheck;
        long rest = MIN_POLL_INTERVAL.toNanos();
        try {
            while (!stopped.await(rest, TimeUnit.NANOSECONDS)) {
                long now = System.nanoTime();
                if (now - lastRetry >= PLACEHOLDER_RETRY_INTERVAL.toNanos()) {
                    lastRetry = now;
                    loader.retryPlaceholders();
                }
                poll();
                if (now - lastRecheck >= RECHECK_INTERVAL.toNanos()) {
                    lastRecheck = now;
                    files.recheck();
                }
                rest = Math.max(
                        MIN_POLL_INTERVAL.toNanos(),
                        Math.min(MAX_POLL_INTERVAL.toNanos(), REST_FACTOR * (System.nanoTime() - now)));
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void poll() {
        try {
            if (adminChanged.getAndSet(false)) {
                readAdmin();
            }
            if (variablesChanged.getAndSet(false)) {
                loader.resolveAgain();
            }
            loader.poll(System.nanoTime());
            if (service == null && loader.hasReadInitialFiles()) {
                service = context.registerService(ConfigFiles.class, files, null);
            }
        } catch (IOException | InvalidSyntaxException | RuntimeException e) {
            adminChanged.set(true);
            LOG.warn("Could not read the configuration, and will try again", e);
        }
    }

    private void readAdmin() throws IOException, InvalidSyntaxException {
        Set<String> updated = new HashSet<>(updatedPids);
        updatedPids.removeAll(updated);
        Configuration[] configurations =
                admin.listConfigurations("(" + Constants.SERVICE_PID + "=" + FileNames.PREFIX + "*)");
        List<AdminEntry> entries = new ArrayList<>();
        for (Configuration configuration : Objects.requireNonNullElse(configurations, new Configuration[0])) {
            try {
                Dictionary<String, Object> properties = configuration.getProperties();
                if (properties != null) {
                    AdminEntry.of(FrameworkUtil.asMap(properties)).ifPresent(entries::add);
                }
            } catch (IllegalStateException e) {
                LOG.debug("A configuration was deleted while it was being read", e);
            }
        }
        loader.setAdminEntries(entries, updated);
    }

    private void configurationChanged(ConfigurationEvent event) {
        if (event.getPid().startsWith(FileNames.PREFIX) && event.getType() != ConfigurationEvent.CM_LOCATION_CHANGED) {
            updatedPids.add(event.getPid());
            adminChanged.set(true);
        }
    }

    /** Restarting a bundle is how an operator makes it pick up a new value of {@code $[secret:NAME]}. */
    private void bundleChanged(BundleEvent event) {
        bundlesChanged.set(true);
        if (event.getType() == BundleEvent.STOPPED
                && String.valueOf(event.getBundle().getSymbolicName()).startsWith(FileNames.PREFIX)) {
            variablesChanged.set(true);
        }
    }

    private Map<String, InstalledKind> installedKinds() {
        if (bundlesChanged.getAndSet(false)) {
            installedKinds = InstalledKinds.in(context.getBundles());
        }
        return installedKinds;
    }

    private String property(String name, String fallback) {
        return Objects.requireNonNullElse(context.getProperty(name), fallback);
    }
}
