package io.tocsin.shell.status;

import io.tocsin.config.ConfigException;
import io.tocsin.internal.access.AccessView;
import io.tocsin.internal.access.SubscriptionStatus;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.log.LogStatus;
import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.internal.status.NetconfSessions;
import io.tocsin.shell.NodeServices;
import io.tocsin.shell.ShellUser;
import io.tocsin.shell.devices.DeviceProblems;
import io.tocsin.shell.output.HumanUnits;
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
record StatusSnapshot(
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

    static StatusSnapshot take(NodeServices node, ShellUser caller) {
        Optional<LogStatus> log = node.log().map(EventLog::status);
        Optional<AccessView> view = caller.viewIfRunning();
        List<DeviceStatus> devices = caller.devices();
        List<String> problems = new ArrayList<>();
        if (view.isEmpty()) {
            problems.add(String.valueOf(node.noRegistry().getMessage()));
        }
        log.flatMap(LogStatus::problem).ifPresent(problem -> problems.add("Collection is paused: " + problem));
        log.filter(status -> status.damagedBatches() > 0)
                .ifPresent(status -> problems.add("Damaged batches in the log: "
                        + HumanUnits.count(status.damagedBatches()) + "; log:display says where."));
        log.map(LogStatus::warnings).ifPresent(problems::addAll);
        caller.problems().stream()
                .map(ConfigException::getMessage)
                .filter(problem -> problems.stream().noneMatch(said -> said.endsWith(problem)))
                .forEach(problems::add);
        problems.addAll(caller.reportedProblems());
        problems.addAll(DeviceProblems.idle(node, caller, devices));
        return new StatusSnapshot(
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
        return DeviceProblems.of(devices).stream()
                .filter(trouble -> problems.stream().noneMatch(trouble::endsWith))
                .toList();
    }

    private static Server server(NetconfSessions sessions, ShellUser caller) {
        return new Server(sessions.address(), caller.sessions(sessions).size());
    }
}
