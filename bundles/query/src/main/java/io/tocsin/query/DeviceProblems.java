package io.tocsin.query;

import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFile;
import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.internal.text.Texts;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Says in sentences what is wrong with devices. */
public final class DeviceProblems {
    private static final int MAX_NAMED = 3;

    private DeviceProblems() {}

    /** One error of a device, or of its subscription {@code feed} unless that is empty. */
    private record Problem(DeviceStatus device, String feed, String error) {
        /** Returns the error without what names this one device, so that equal errors of others compare equal. */
        String commonError() {
            String text = error.replace(
                    new ConfigFile("io.tocsin.device", device.name()).fileName(), "io.tocsin.device-*.cfg");
            int colon = device.address().lastIndexOf(':');
            return colon < 1
                    ? text
                    : text.replace(device.address(), "HOST:PORT")
                            .replaceAll(
                                    "(?<![\\w.-])"
                                            + Pattern.quote(device.address().substring(0, colon)) + "(?![\\w-])",
                                    "HOST");
        }

        String sentence(String subject, String text) {
            return subject + (feed.isEmpty() ? "" : ", " + feed) + ": " + text;
        }

        String sentence() {
            return sentence(device.name(), error);
        }
    }

    /** Returns each device's last error, and each subscription that a device refuses. */
    public static List<String> of(List<DeviceStatus> devices) {
        return find(devices).map(Problem::sentence).toList();
    }

    /**
     * Works like {@link #of}, but says an error once for all the devices that have it. The most common comes first.
     *
     * @param said messages that the user sees elsewhere, and that are left out
     */
    public static List<String> grouped(List<DeviceStatus> devices, Set<String> said) {
        Map<List<String>, List<Problem>> groups = find(devices)
                .filter(problem -> !said.contains(problem.error()))
                .collect(Collectors.groupingBy(
                        problem -> List.of(problem.feed(), problem.commonError()),
                        LinkedHashMap::new,
                        Collectors.toList()));
        return groups.values().stream()
                .sorted(Comparator.comparingInt(group -> -group.size()))
                .map(DeviceProblems::describe)
                .toList();
    }

    private static String describe(List<Problem> group) {
        Problem first = group.get(0);
        if (group.size() == 1) {
            return first.sentence();
        }
        String names = group.stream()
                .limit(MAX_NAMED)
                .map(problem -> problem.device().name())
                .collect(Collectors.joining(", "));
        boolean identical = group.stream().allMatch(problem -> problem.error().equals(first.error()));
        return first.sentence(
                HumanUnits.count(group.size(), "device") + " (" + names + (group.size() > MAX_NAMED ? ", ...)" : ")"),
                identical ? first.error() : first.commonError());
    }

    private static Stream<Problem> find(List<DeviceStatus> devices) {
        return devices.stream()
                .flatMap(device -> Stream.concat(
                        device.error().stream().map(error -> new Problem(device, "", error)),
                        device.feeds().stream()
                                .flatMap(feed -> feed.error().stream()
                                        .filter(error ->
                                                !device.error().orElse("").contains(error))
                                        .map(error -> new Problem(device, feed.name(), error)))));
    }

    /** Names the devices that have a file but are not running. They would otherwise just be missing from the list. */
    public static List<String> idle(NodeView view, List<DeviceStatus> running) {
        if (!view.isAdmin()) {
            return List.of();
        }
        Set<String> wrong =
                view.configProblems().stream().map(ConfigException::file).collect(Collectors.toSet());
        Set<String> idle = new TreeSet<>(view.node().configuredDevices());
        idle.removeIf(name -> name.isEmpty() || wrong.contains(new ConfigFile("io.tocsin.device", name).fileName()));
        running.forEach(device -> idle.remove(device.name()));
        if (idle.isEmpty()) {
            return List.of();
        }
        String names = Texts.shorten(String.join(", ", idle), 100);
        return List.of("Configured but not running: " + names
                + ". Devices need bundle io.tocsin.southbound and the store to be started.");
    }
}
