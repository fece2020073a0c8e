package io.tocsin.schemas;

import io.tocsin.internal.status.MetricSample;
import io.tocsin.internal.status.MetricSource;
import io.tocsin.internal.status.ProblemSource;
import io.tocsin.internal.text.Texts;
import io.tocsin.schemas.compile.ModuleStatus;
import io.tocsin.schemas.fetch.FleetFetcher;
import io.tocsin.schemas.store.SchemaLimits;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Shows in {@code tocsin:status} what an operator can put right, and gives the metrics. A vendor's broken module is no
 * such problem, so it is only counted here and explained by {@code tocsin:schemas}.
 */
final class SchemaStatus implements ProblemSource, MetricSource {
    private static final int MAX_LINES_OF_A_KIND = 5;

    private final SchemaService service;

    SchemaStatus(SchemaService service) {
        this.service = service;
    }

    @Override
    public List<String> problems() {
        List<String> problems = new ArrayList<>(service.storeProblems());
        addSome(
                problems,
                service.library().local().fileErrors().entrySet().stream()
                        .map(file -> "The YANG file "
                                + service.settings()
                                        .folder()
                                        .resolve(file.getKey())
                                        .normalize() + " is not used: " + file.getValue()));
        addSome(
                problems,
                deviceModules()
                        .filter(module -> SchemaLimits.isRefusal(module.error()))
                        .map(module -> "The YANG module " + module.name() + " is " + module.error()));
        addSome(
                problems,
                fetchProblems().entrySet().stream()
                        .map(
                                device -> "The YANG modules of device " + device.getKey() + " cannot be fetched: "
                                        + device.getValue()
                                        + ". Its events are stored all the same, and schemas = false in its file ends the tries."));
        return problems;
    }

    @Override
    public List<MetricSample> metrics() {
        List<ModuleStatus> modules = deviceModules().toList();
        return List.of(new MetricSample("schemas")
                .gauge("modules", modules.size(), "The distinct YANG modules that devices list")
                .gauge(
                        "modules_missing",
                        modules.stream()
                                .filter(module -> module.origin() == ModuleStatus.Origin.NONE)
                                .count(),
                        "Those whose text is not at hand")
                .gauge(
                        "modules_with_errors",
                        modules.stream()
                                .filter(module -> !module.error().isEmpty())
                                .count(),
                        "Those that were refused, or do not compile whole")
                .gauge("stored_characters", service.storedSize(), "The length of all stored modules")
                .gauge("failing_devices", fetchProblems().size(), "Devices from which fetching keeps failing")
                .counter(
                        "requests",
                        service.fetcher().map(FleetFetcher::requestCount).orElse(0L),
                        "Requests for modules and their lists")
                .counter("compilations", service.library().compilations(), "Sets of modules that were compiled"));
    }

    private Stream<ModuleStatus> deviceModules() {
        return service.library().reports().devices().values().stream()
                .distinct()
                .flatMap(report -> report.modules().stream())
                .distinct();
    }

    private Map<String, String> fetchProblems() {
        return service.fetcher().map(FleetFetcher::problems).orElse(Map.of());
    }

    private static void addSome(List<String> problems, Stream<String> lines) {
        List<String> all = lines.distinct().toList();
        all.stream().limit(MAX_LINES_OF_A_KIND).map(Texts::printable).forEach(problems::add);
        if (all.size() > MAX_LINES_OF_A_KIND) {
            problems.add(
                    "There are " + (all.size() - MAX_LINES_OF_A_KIND) + " more like the last; see tocsin:schemas.");
        }
    }
}
