package io.tocsin.alarms;

import io.tocsin.alarms.engine.AlarmEngine;
import io.tocsin.alarms.engine.AlarmHistory;
import io.tocsin.alarms.rules.FileRule;
import io.tocsin.alarms.table.AlarmRow;
import io.tocsin.alarms.upkeep.AlarmListReader;
import io.tocsin.alarms.upkeep.TableUpkeep;
import io.tocsin.api.Event;
import io.tocsin.api.Registration;
import io.tocsin.api.alarm.Alarm;
import io.tocsin.api.alarm.Alarms;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFiles;
import io.tocsin.internal.access.AccessView;
import io.tocsin.internal.alarm.AlarmView;
import io.tocsin.internal.alarm.AlarmViews;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.request.DeviceRequests;
import io.tocsin.internal.status.DeviceDirectory;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;

/** Runs the alarm table while there is a log. The bundle's other components depend on this one. */
@Component(
        service = {AlarmService.class, Alarms.class, AlarmViews.class},
        configurationPolicy = ConfigurationPolicy.IGNORE,
        immediate = true)
public final class AlarmService implements Alarms, AlarmViews, AutoCloseable {
    private final EventLog log;
    private final FilterEngine filters;
    private final Clock clock;
    private final AlarmFiles files;
    private final AlarmListReader lists;
    private final AlarmEngine engine;
    private final AlarmHistory history;
    private final AlarmView unrestricted;

    @Activate
    public AlarmService(
            @Reference EventLog log,
            @Reference FilterEngine filters,
            @Reference ConfigFiles config,
            @Reference DeviceDirectory directory) {
        this(log, filters, config, directory, Clock.systemUTC());
    }

    public AlarmService(
            EventLog log, FilterEngine filters, ConfigFiles config, DeviceDirectory directory, Clock clock) {
        this.log = log;
        this.filters = filters;
        this.clock = clock;
        files = new AlarmFiles(config, filters);
        lists = new AlarmListReader(log, clock);
        engine = new AlarmEngine(
                log, filters, clock, files.configuration(), List.of(lists, new TableUpkeep(log, directory, clock)));
        files.listen(engine::configure);
        history = engine.newHistory();
        unrestricted = new UserAlarmView(this, Optional.empty());
    }

    @Deactivate
    @Override
    public void close() {
        files.close();
        lists.close();
        engine.close();
    }

    @Reference(cardinality = ReferenceCardinality.OPTIONAL, policy = ReferencePolicy.DYNAMIC)
    public void setRequests(DeviceRequests requests) {
        lists.use(requests);
    }

    public void unsetRequests(DeviceRequests requests) {
        lists.stopUsing(requests);
    }

    /** Returns the rows that a rule would make of the stored events. Nothing is changed. */
    public List<AlarmRow> tryRule(Map<String, String> keys, String name) throws ConfigException {
        return history.tryRule(FileRule.of(name, keys, filters), engine.awaitCurrent());
    }

    public AlarmEngine engine() {
        return engine;
    }

    public AlarmListReader lists() {
        return lists;
    }

    public Clock clock() {
        return clock;
    }

    AlarmHistory history() {
        return history;
    }

    EventLog log() {
        return log;
    }

    @Override
    public AlarmView of(AccessView user) {
        return new UserAlarmView(this, Optional.of(user));
    }

    @Override
    public List<Alarm> active() {
        return unrestricted.active();
    }

    @Override
    public List<Alarm> all() {
        return unrestricted.all();
    }

    @Override
    public List<Alarm> at(Instant time) {
        return unrestricted.at(time);
    }

    @Override
    public List<Event> events(String id, int limit) {
        return unrestricted.events(id, limit);
    }

    @Override
    public Registration onChange(Runnable listener) {
        return engine.onChange(listener);
    }
}
