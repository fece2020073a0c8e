package io.tocsin.query.listing;

import io.tocsin.internal.access.NamedFilter;
import io.tocsin.json.JsonObject;
import io.tocsin.query.NodeView;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import org.osgi.service.component.annotations.Component;

/** The listing of filters. */
@Component
public final class FilterListing implements Listing<NamedFilter> {
    @Override
    public String name() {
        return "filters";
    }

    @Override
    public String description() {
        return "Lists the filters that NETCONF clients can refer to by name.";
    }

    @Override
    public List<NamedFilter> items(NodeView view, ListingArguments arguments) {
        return view.filters();
    }

    @Override
    public List<Column<NamedFilter>> columns(Instant now) {
        return List.of(
                Column.name("NAME", NamedFilter::name),
                Column.name("KIND", filter -> filter.kind().name().toLowerCase(Locale.ROOT)),
                Column.name("FROM", filter -> filter.file().isPresent() ? "file" : "edit-config"),
                Column.text("FILTER", filter -> FilterFormat.text(filter.filter())));
    }

    @Override
    public JsonObject json(NamedFilter filter) {
        return new JsonObject()
                .put("name", filter.name())
                .put("kind", filter.kind())
                .put("file", filter.file())
                .put("filter", FilterFormat.json(filter.filter()));
    }

    @Override
    public String whenEmpty(NodeView view) {
        return view.access().seesEverything()
                ? "No named filters. Each file etc/io.tocsin.filter-NAME.cfg defines one."
                : "Named filters are shown only to users who may see every event.";
    }

    @Override
    public List<String> fileKinds() {
        return List.of("filter-");
    }
}
