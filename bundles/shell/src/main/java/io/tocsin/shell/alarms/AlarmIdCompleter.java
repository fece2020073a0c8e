package io.tocsin.shell.alarms;

import io.tocsin.api.alarm.Alarm;
import io.tocsin.internal.alarm.AlarmView;
import io.tocsin.query.NodeView;
import io.tocsin.shell.NameCompleter;
import java.util.stream.Stream;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.api.console.CommandLine;

/** Completes the ids of active alarms. */
@Service
public final class AlarmIdCompleter extends NameCompleter {
    @Override
    protected Stream<String> names(NodeView caller, CommandLine line) {
        return caller.alarmsIfRunning().filter(AlarmView::isLoaded).stream()
                .flatMap(alarms -> alarms.active().stream())
                .map(Alarm::id);
    }
}
