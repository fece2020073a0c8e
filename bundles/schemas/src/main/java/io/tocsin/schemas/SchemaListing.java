package io.tocsin.schemas;

import io.tocsin.internal.text.Texts;
import io.tocsin.json.JsonObject;
import io.tocsin.query.NodeView;
import io.tocsin.query.QueryException;
import io.tocsin.query.listing.Column;
import io.tocsin.query.listing.Listing;
import io.tocsin.query.listing.ListingArguments;
import io.tocsin.query.listing.ListingParameter;
import io.tocsin.schemas.compile.ModuleStatus;
import io.tocsin.schemas.compile.SchemaLibrary;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The listing of the YANG modules of devices and of the folder. */
final class SchemaListing implements Listing<SchemaListing.Row> {
    private static final String DEVICE = "device";
    private static final int MAX_NAMED_DEVICES = 3;
    private static final int MAX_REMARKS = 20;

    /** One text of a module, with the devices that have it. Different texts of one name and revision are two rows. */
    record Row(ModuleStatus module, List<String> devices) {}

    private final SchemaService service;

    SchemaListing(SchemaService service) {
        this.service = service;
    }

    @Override
    public String name() {
        return "schemas";
    }

    @Override
    public String description() {
        return "Lists the YANG modules of the devices, and says why any cannot be used.";
    }

    @Override
    public List<ListingParameter> parameters() {
        return List.of(new ListingParameter(ListingParameter.Kind.ARGUMENT, DEVICE, "Only the modules of this device"));
    }

    @Override
    public List<Row> items(NodeView view, ListingArguments arguments) {
        Optional<String> wanted = arguments.value(DEVICE);
        SchemaLibrary.Reports reports = service.library().reports();
        Predicate<String> visible = view.isAdmin() ? device -> true : view.access()::sees;
        if (wanted.isPresent()
                && !wanted.filter(visible.and(reports.devices()::containsKey)).isPresent()
                && view.devices().stream().noneMatch(device -> device.name().equals(wanted.get()))) {
            throw new QueryException(QueryException.Reason.INVALID, "there is no device " + Texts.quote(wanted.get()));
        }
        boolean withFolder =
                wanted.isEmpty() && (view.isAdmin() || view.access().seesEverything());
        return rows(reports, visible.and(device -> wanted.map(device::equals).orElse(true)), withFolder);
    }

    static List<Row> rows(SchemaLibrary.Reports reports, Predicate<String> shown, boolean withFolder) {
        Map<ModuleStatus, List<String>> devices = new HashMap<>();
        if (withFolder) {
            reports.local().modules().forEach(module -> devices.put(module, new ArrayList<>()));
        }
        reports.devices().forEach((device, report) -> {
            if (shown.test(device)) {
                report.modules()
                        .forEach(module -> devices.computeIfAbsent(module, unused -> new ArrayList<>())
                                .add(device));
            }
        });
        return devices.entrySet().stream()
                .map(entry -> new Row(entry.getKey(), entry.getValue()))
                .sorted(Comparator.comparing((Row row) -> row.module().name())
                        .thenComparing(row -> row.module().revision())
                        .thenComparing(row -> row.devices().stream().findFirst().orElse("")))
                .toList();
    }

    @Override
    public JsonObject json(Row row) {
        ModuleStatus module = row.module();
        return new JsonObject()
                .put("module", module.name())
                .put("revision", orNull(module.revision()))
                .put("namespace", orNull(module.namespace()))
                .put("devices", row.devices())
                .put("origin", module.origin())
                .put("error", orNull(module.error()));
    }

    @Override
    public List<Column<Row>> columns(Instant now) {
        return List.of(
                Column.name("MODULE", row -> row.module().name()),
                Column.name("REVISION", row -> row.module().revision()),
                Column.name("ORIGIN", row -> row.module().origin().name().toLowerCase(Locale.ROOT)),
                Column.text(
                        "DEVICES",
                        row -> row.devices().size() > MAX_NAMED_DEVICES
                                ? row.devices().size() + " devices"
                                : String.join(", ", row.devices())),
                Column.text("ERROR", row -> row.module().error()));
    }

    @Override
    public List<String> remarks(NodeView view, List<Row> rows) {
        Stream<String> errors = rows.stream()
                .map(Row::module)
                .filter(module -> !module.error().isEmpty())
                .map(module -> module.name() + ": " + module.error())
                .distinct()
                .limit(MAX_REMARKS);
        return errors.toList();
    }

    @Override
    public String whenEmpty(NodeView view) {
        return "No YANG modules are listed. For a device without get-schema, put its .yang files into "
                + (view.isAdmin() ? service.settings().folder() : "etc/yang") + ".";
    }

    @Override
    public List<String> fileKinds() {
        return List.of("schemas");
    }

    private static @Nullable String orNull(String text) {
        return text.isEmpty() ? null : text;
    }
}
