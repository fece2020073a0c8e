package io.tocsin.kafka.cluster;

import io.tocsin.config.ConfigProblems;
import io.tocsin.internal.log.LocalHistory;
import io.tocsin.kafka.run.JobSupervisor;
import java.util.Map;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Modified;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.metatype.annotations.Designate;

/** {@code io.tocsin.cluster.cfg}. It starts once the embedded log has stepped aside and offers its history. */
@Component(configurationPid = "io.tocsin.cluster", configurationPolicy = ConfigurationPolicy.REQUIRE)
@Designate(ocd = ClusterConfig.class)
public final class ClusterFile {
    private final JobSupervisor<ClusterSettings> supervisor;

    @Activate
    public ClusterFile(
            BundleContext context,
            @Reference LocalHistory history,
            @Reference ConfigProblems problems,
            Map<String, Object> properties) {
        supervisor = new JobSupervisor<>(
                problems, ClusterSettings::read, settings -> new ClusterJoinJob(settings, history, context));
        supervisor.apply(properties);
    }

    @Modified
    void modified(Map<String, Object> properties) {
        supervisor.apply(properties);
    }

    @Deactivate
    void deactivate() {
        supervisor.close();
    }
}
