package io.tocsin.kafka.cluster;

import io.tocsin.api.Registration;
import io.tocsin.config.ConfigDefinition;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.ConfigFiles;
import io.tocsin.config.ConfigHandler;
import io.tocsin.config.Settings;
import io.tocsin.internal.log.LocalHistory;
import io.tocsin.kafka.run.JobSupervisor;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** Applies {@code io.tocsin.cluster.cfg}. It starts once the embedded log has closed and offers its history instead. */
@Component(configurationPolicy = ConfigurationPolicy.IGNORE)
public final class ClusterFile {
    private final JobSupervisor<ClusterSettings> supervisor;
    private final Registration watch;

    @Activate
    public ClusterFile(BundleContext context, @Reference LocalHistory history, @Reference ConfigFiles files) {
        supervisor = new JobSupervisor<>(
                files.problems(), settings -> new ClusterJoinJob(settings, history, files, context));
        watch = files.watch(ClusterSettings.KIND, new ConfigHandler() {
            @Override
            public void apply(Settings settings) throws ConfigException {
                supervisor.run(settings.file(), ClusterSettings.read(settings));
            }

            @Override
            public void remove(ConfigFile file) {
                supervisor.close();
            }

            @Override
            public void reject(ConfigDefinition definition, ConfigException problem) {
                // A mistake in an edited file leaves the node in its cluster, with the last good settings.
            }
        });
    }

    @Deactivate
    void deactivate() {
        watch.close();
        supervisor.close();
    }
}
