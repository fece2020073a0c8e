package io.tocsin.query.status;

import io.tocsin.api.alarm.Alarm;
import io.tocsin.config.ConfigException;
import io.tocsin.internal.access.AccessView;
import io.tocsin.internal.access.SubscriptionStatus;
import io.tocsin.internal.alarm.AlarmView;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.log.LogStatus;
import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.internal.status.NetconfSessions;
import io.tocsin.query.DeviceProblems;
import io.tocsin.query.HumanUnits;
import io.tocsin.query.NodeServices;
import io.tocsin.query.NodeView;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * What one user may see of the node at one moment. A part that is not running is empty.
 *
 * @param log is shown only to an admin, because it counts the events of every source
 * @param alarms how many alarms of each severity are active
 * @param problems the problems of the node and its configuration; those of single devices are in {@code devices}
 */
public record StatusSnapshot(
        Instant time,
        Optional<LogStatus> log,
        List<DeviceStatus> devices,
        Optional<Registry> registry,
        Optional<Server> server,
        Optional<Map<Alarm.Severity, Long>> alarms,
        List<String> problems) {

    public record Registry(int streams, List<SubscriptionStatus> subscriptions) {
        public Optional<SubscriptionStatus> slowest() {
            return subscriptions.stream()
                    .filter(subscription -> !subscription.progress().lag().isZero())
                    .max(Comparator.comparing(
                            subscription -> subscription.progress().lag()));
        }

        public Duration lag() {
            return slowest().map(subscription -> subscription.progress().lag()).orElse(Duration.ZERO);
        }
    }

    public record Server(String address, int sessions) {}

    public static StatusSnapshot take(NodeView view) {
        NodeServices node = view.node();
        Optional<LogStatus> log = node.log().map(EventLog::status);
        Optional<AccessView> access = view.accessIfRunning();
        List<DeviceStatus> devices = view.devices();
        List<String> problems = new ArrayList<>();
        if (access.isEmpty()) {
            problems.add(String.valueOf(view.noRegistry().getMessage()));
        }
        boolean seesEverything =
                view.isAdmin() || access.filter(AccessView::seesEverything).isPresent();
        log.ifPresent(status -> problems.addAll(seesEverything ? logProblems(status) : genericLogProblems(status)));
        view.configProblems().stream()
                .map(ConfigException::getMessage)
                .filter(problem -> problems.stream().noneMatch(earlier -> earlier.endsWith(problem)))
                .forEach(problems::add);
        problems.addAll(view.reportedProblems());
        problems.addAll(DeviceProblems.idle(view, devices));
        return new StatusSnapshot(
                node.clock().instant(),
                log.filter(status -> view.isAdmin()),
                devices,
                access.map(running -> new Registry(running.streams().size(), running.subscriptions())),
                node.server().map(sessions -> server(sessions, view)),
                view.alarmsIfRunning().flatMap(AlarmView::counts),
                problems);
    }

    /** Counts the devices by state. A state that no device is in is left out. */
    public Map<DeviceStatus.State, Long> states() {
        return devices.stream()
                .collect(Collectors.groupingBy(DeviceStatus::state, TreeMap::new, Collectors.counting()));
    }

    /** Returns the errors of devices, without those that {@link #problems} holds already. */
    public List<String> deviceProblems() {
        return DeviceProblems.of(devices).stream()
                .filter(problem -> problems.stream().noneMatch(problem::endsWith))
                .toList();
    }

    private static List<String> logProblems(LogStatus log) {
        List<String> problems = new ArrayList<>();
        log.problem().ifPresent(problem -> problems.add("Collection is paused: " + problem));
        if (log.damagedBatches() > 0) {
            problems.add("Damaged batches in the log: " + HumanUnits.count(log.damagedBatches())
                    + "; log:display says where.");
        }
        problems.addAll(log.warnings());
        return problems;
    }

    /** The log's own words name topics and paths, and count the events of every source. */
    private static List<String> genericLogProblems(LogStatus log) {
        if (logProblems(log).isEmpty()) {
            return List.of();
        }
        return List.of((log.problem().isPresent() ? "Collection is paused" : "The log has a problem")
                + "; an admin finds the cause with tocsin:status.");
    }

    private static Server server(NetconfSessions sessions, NodeView view) {
        return new Server(sessions.address(), view.sessions(sessions).size());
    }
}
