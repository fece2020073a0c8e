package io.tocsin.shell.status;

import io.tocsin.config.ConfigException;
import io.tocsin.internal.access.SubscriptionStatus;
import io.tocsin.internal.access.View;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.log.LogStatus;
import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.internal.status.Sessions;
import io.tocsin.shell.Caller;
import io.tocsin.shell.Node;
import io.tocsin.shell.devices.DeviceTroubles;
import io.tocsin.shell.output.Amounts;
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
 * @param log for an admin only, as it counts every source's events
 * @param problems of the node and its configuration; those of single devices are in {@code devices}
 */
record Snapshot(
        Instant time,
        Optional<LogStatus> log,
        List<DeviceStatus> devices,
        Optional<Registry> registry,
        Optional<Server> server,
        List<String> problems) {

    record Registry(int streams, List<SubscriptionStatus> subscriptions) {
        Optional<SubscriptionStatus> slowest() {
            return subscriptions.stream()
                    .filter(each -> !each.progress().lag().isZero())
                    .max(Comparator.comparing(each -> each.progress().lag()));
        }

        Duration lag() {
            return slowest().map(each -> each.progress().lag()).orElse(Duration.ZERO);
        }
    }

    record Server(String address, int sessions) {}

    static Snapshot take(Node node, Caller caller) {
        Optional<LogStatus> log = node.log().map(EventLog::status);
        Optional<View> view = caller.viewIfRunning();
        List<DeviceStatus> devices = caller.devices();
        List<String> problems = new ArrayList<>();
        if (view.isEmpty()) {
            problems.add(String.valueOf(node.noRegistry().getMessage()));
        }
        log.flatMap(LogStatus::problem).ifPresent(problem -> problems.add("Collection is paused: " + problem));
        log.filter(status -> status.damagedBatches() > 0)
                .ifPresent(status -> problems.add("Damaged batches in the log: "
                        + Amounts.count(status.damagedBatches()) + "; log:display says where."));
        caller.problems().stream()
                .map(ConfigException::getMessage)
                .filter(problem -> problems.stream().noneMatch(said -> said.endsWith(problem)))
                .forEach(problems::add);
        problems.addAll(DeviceTroubles.idle(node, caller, devices));
        return new Snapshot(
                node.clock().instant(),
                log.filter(status -> caller.isAdmin()),
                devices,
                view.map(running -> new Registry(running.streams().size(), running.subscriptions())),
                node.server().map(sessions -> server(sessions, caller)),
                problems);
    }

    /** How many devices are in each state that any is in. */
    Map<DeviceStatus.State, Long> states() {
        return devices.stream()
                .collect(Collectors.groupingBy(DeviceStatus::state, TreeMap::new, Collectors.counting()));
    }

    /** The errors of devices, less those that {@link #problems} holds already. */
    List<String> deviceTroubles() {
        return DeviceTroubles.of(devices).stream()
                .filter(trouble -> problems.stream().noneMatch(trouble::endsWith))
                .toList();
    }

    private static Server server(Sessions sessions, Caller caller) {
        return new Server(sessions.address(), caller.sessions(sessions).size());
    }
}
