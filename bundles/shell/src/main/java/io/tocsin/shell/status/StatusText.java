package io.tocsin.shell.status;

import io.tocsin.api.alarm.Alarm;
import io.tocsin.internal.log.LogStatus;
import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.Rfc3339;
import io.tocsin.query.DeviceProblems;
import io.tocsin.query.HumanUnits;
import io.tocsin.query.listing.Column;
import io.tocsin.query.status.EventRates;
import io.tocsin.query.status.RateHistory;
import io.tocsin.query.status.StatusSnapshot;
import io.tocsin.shell.output.CommandOutput;
import io.tocsin.shell.output.DisplayWidth;
import io.tocsin.shell.output.TextTable;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Lays the status out as lines for people. */
final class StatusText {
    private static final int LABEL_WIDTH = "Subscriptions  ".length();
    private static final int MAX_LISTED = 5;
    private static final int MAX_DEVICES_WITHOUT_TERMINAL = 20;

    private final StatusSnapshot snapshot;
    private final EventRates rates;
    private final CommandOutput console;
    private final List<String> lines = new ArrayList<>();

    private StatusText(StatusSnapshot snapshot, EventRates rates, CommandOutput console) {
        this.snapshot = snapshot;
        this.rates = rates;
        this.console = console;
    }

    static List<String> once(StatusSnapshot snapshot, EventRates rates, CommandOutput console) {
        StatusText overview = new StatusText(snapshot, rates, console);
        overview.parts();
        overview.problems();
        overview.busiest(MAX_LISTED, false);
        return overview.lines;
    }

    /** Returns the status with sparklines, for as many devices as there is room for. */
    static List<String> live(StatusSnapshot snapshot, EventRates rates, CommandOutput console) {
        StatusText overview = new StatusText(snapshot, rates, console);
        overview.row("Time", Rfc3339.format(snapshot.time().truncatedTo(ChronoUnit.SECONDS)) + " (q ends)");
        overview.parts();
        overview.problems();
        int available =
                console.isTerminal() ? console.height() - overview.lines.size() - 2 : MAX_DEVICES_WITHOUT_TERMINAL;
        overview.busiest(Math.max(1, available), true);
        return overview.lines;
    }

    private void parts() {
        row("Events", HumanUnits.rate(rates.total().last()) + " a second");
        snapshot.log().ifPresent(this::store);
        row(
                "Devices",
                snapshot.devices().isEmpty()
                        ? "none"
                        : snapshot.states().entrySet().stream()
                                .map(state -> HumanUnits.count(state.getValue()) + " "
                                        + state.getKey().name().toLowerCase(Locale.ROOT))
                                .collect(Collectors.joining(", ")));
        snapshot.alarms().ifPresent(this::alarms);
        snapshot.registry().ifPresent(this::registry);
        row(
                "Server",
                snapshot.server()
                        .map(server -> server.address() + ", " + HumanUnits.count(server.sessions(), "session"))
                        .orElse("not running"));
    }

    private void alarms(Map<Alarm.Severity, Long> counts) {
        String active = counts.entrySet().stream()
                .filter(count -> count.getValue() > 0)
                .map(count -> HumanUnits.count(count.getValue()) + " "
                        + count.getKey().name().toLowerCase(Locale.ROOT))
                .collect(Collectors.joining(", "));
        row("Alarms", active.isEmpty() ? "none" : active);
    }

    private void store(LogStatus log) {
        String available = log.maxBytes() == 0
                ? ""
                : " of " + HumanUnits.size(log.maxBytes()) + " (" + Math.round(100.0 * log.bytes() / log.maxBytes())
                        + "%)";
        String reach = HumanUnits.age(log.aged().orElse(log.created()), snapshot.time());
        row(
                "Store",
                HumanUnits.count(log.events(), "event") + " over " + reach + ", " + HumanUnits.size(log.bytes())
                        + available);
        row("", log.location());
    }

    private void registry(StatusSnapshot.Registry registry) {
        row("Streams", HumanUnits.count(registry.streams()));
        String lag = registry.slowest()
                .map(slowest -> ", longest lag " + HumanUnits.span(registry.lag()) + " (id " + slowest.id() + ", "
                        + slowest.receiver() + ")")
                .orElse(", no lag");
        int count = registry.subscriptions().size();
        row("Subscriptions", count == 0 ? "none" : HumanUnits.count(count) + lag);
    }

    private void problems() {
        List<String> problems = new ArrayList<>(snapshot.problems());
        List<String> ofDevices = DeviceProblems.grouped(snapshot.devices(), Set.copyOf(snapshot.problems()));
        ofDevices.stream().limit(MAX_LISTED).forEach(problems::add);
        if (ofDevices.size() > MAX_LISTED) {
            problems.add("and " + (ofDevices.size() - MAX_LISTED) + " more in tocsin:devices");
        }
        if (problems.isEmpty()) {
            row("Problems", "none");
        }
        for (int i = 0; i < problems.size(); i++) {
            row(i == 0 ? "Problems" : "", problems.get(i));
        }
    }

    private void busiest(int max, boolean withHistory) {
        List<Map.Entry<String, RateHistory>> busiest =
                rates.busiest().stream().limit(max).toList();
        if (busiest.isEmpty()) {
            return;
        }
        List<Column<Map.Entry<String, RateHistory>>> columns = new ArrayList<>();
        columns.add(Column.name("DEVICE", Map.Entry::getKey));
        columns.add(Column.number(
                "EVENTS/S", device -> HumanUnits.rate(device.getValue().last())));
        if (withHistory) {
            columns.add(Column.number(
                    "PEAK", device -> HumanUnits.rate(device.getValue().peak())));
            int used = DisplayWidth.of(TextTable.of(busiest, columns)
                            .lines(console.width())
                            .get(0))
                    + 2;
            int seconds = Math.max(1, Math.min(RateHistory.MAX_SAMPLES, console.width() - used));
            String levels = console.canShow(RateHistory.BLOCKS) ? RateHistory.BLOCKS : RateHistory.ASCII;
            columns.add(Column.text(
                    "LAST " + seconds + "s", device -> device.getValue().sparkline(seconds, levels)));
        }
        lines.add("");
        lines.addAll(TextTable.of(busiest, columns).lines(console.width()));
    }

    private void row(String label, String text) {
        lines.addAll(DisplayWidth.labelled(label, LABEL_WIDTH, Texts.printable(text), console.width()));
    }
}
