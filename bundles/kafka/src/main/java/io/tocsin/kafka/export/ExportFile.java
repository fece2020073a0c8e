package io.tocsin.kafka.export;

import io.tocsin.api.EventStreams;
import io.tocsin.config.ConfigProblems;
import io.tocsin.internal.log.EventLog;
import io.tocsin.kafka.run.JobSupervisor;
import java.time.Clock;
import java.util.Map;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Modified;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.metatype.annotations.Designate;

/** One {@code io.tocsin.export-NAME.cfg}. */
@Component(configurationPid = "io.tocsin.export", configurationPolicy = ConfigurationPolicy.REQUIRE)
@Designate(ocd = ExportConfig.class, factory = true)
public final class ExportFile {
    private final JobSupervisor<ExportSettings> supervisor;

    @Activate
    public ExportFile(
            @Reference EventStreams streams,
            @Reference EventLog log,
            @Reference ConfigProblems problems,
            Map<String, Object> properties) {
        supervisor = new JobSupervisor<>(
                problems, ExportSettings::read, settings -> new ExportJob(settings, streams, log, Clock.systemUTC()));
        supervisor.apply(properties);
    }

    @Modified
    public void modified(Map<String, Object> properties) {
        supervisor.apply(properties);
    }

    @Deactivate
    public void deactivate() {
        supervisor.close();
    }
}
