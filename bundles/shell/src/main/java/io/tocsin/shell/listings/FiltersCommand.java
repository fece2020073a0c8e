package io.tocsin.shell.listings;

import io.tocsin.internal.access.NamedFilter;
import io.tocsin.shell.ListCommand;
import io.tocsin.shell.ShellUser;
import io.tocsin.shell.output.JsonObject;
import io.tocsin.shell.output.TextTable;
import java.util.List;
import java.util.Locale;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.lifecycle.Service;

/** {@code tocsin:filters}. */
@Service
@Command(
        scope = "tocsin",
        name = "filters",
        description = "Lists the filters that NETCONF clients can refer to by name.")
public final class FiltersCommand extends ListCommand<NamedFilter> {
    @Override
    protected List<NamedFilter> items(ShellUser caller) {
        caller.requireAccessRule();
        return node.filters().all();
    }

    @Override
    protected TextTable table(List<NamedFilter> filters) {
        return TextTable.of(filters)
                .name("NAME", NamedFilter::name)
                .name("KIND", filter -> filter.kind().name().toLowerCase(Locale.ROOT))
                .name("FROM", filter -> filter.file().isPresent() ? "file" : "edit-config")
                .text("FILTER", filter -> FilterFormat.text(filter.filter()))
                .build();
    }

    @Override
    protected JsonObject json(NamedFilter filter) {
        return new JsonObject()
                .put("name", filter.name())
                .put("kind", filter.kind())
                .put("file", filter.file())
                .put("filter", FilterFormat.json(filter.filter()));
    }

    @Override
    protected String whenEmpty() {
        return "No named filters. Each file etc/io.tocsin.filter-NAME.cfg defines one.";
    }

    @Override
    protected List<String> fileKinds() {
        return List.of("filter-");
    }
}
