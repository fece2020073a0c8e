package io.tocsin.shell;

import io.tocsin.config.ConfigException;
import io.tocsin.shell.output.CommandOutput;
import io.tocsin.shell.output.JsonObject;
import io.tocsin.shell.output.TextTable;
import java.util.List;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.support.completers.StringsCompleter;

/** Lists things of one kind, as a table or as JSON, followed by the wrong configuration files of that kind. */
public abstract class ListCommand<T> extends TocsinCommand {
    @Option(name = "--format", description = "table, or json for one object a line")
    @Completion(
            value = StringsCompleter.class,
            values = {"table", "json"})
    String format = "table";

    /** What the caller may see. */
    protected abstract List<T> items(ShellUser caller);

    protected abstract TextTable table(List<T> items);

    protected abstract JsonObject json(T item);

    /** What stands in place of an empty table. */
    protected abstract String whenEmpty();

    /** How this listing's files are named after {@code io.tocsin.}; those of the items themselves come first. */
    protected abstract List<String> fileKinds();

    /** What is too long for a cell, and is written out below the table. */
    protected List<String> remarks(ShellUser caller, List<T> items) {
        return List.of();
    }

    /** Whether an item already stands for the wrong file that has this name. */
    protected boolean isListed(String name, List<T> items) {
        return false;
    }

    @Override
    protected final void run(ShellUser caller, CommandOutput console) {
        boolean asJson = choice("--format", format, "table", "json").equals("json");
        List<T> items = items(caller);
        List<ConfigException> problems = caller.problems().stream()
                .filter(problem -> fileKinds().stream().anyMatch(stem(problem)::startsWith))
                .filter(problem -> !isListed(name(problem), items))
                .toList();
        if (asJson) {
            items.forEach(item -> console.json(json(item)));
            problems.forEach(problem -> console.json(new JsonObject()
                    .put("name", name(problem))
                    .put("state", "invalid")
                    .put("file", problem.file())
                    .put("error", problem.getMessage())));
            return;
        }
        if (items.isEmpty()) {
            console.paragraph(whenEmpty());
        } else {
            table(items).lines(console.width()).forEach(console::line);
        }
        List<String> remarks = remarks(caller, items);
        if (!remarks.isEmpty() || !problems.isEmpty()) {
            console.line("");
        }
        remarks.forEach(console::paragraph);
        problems.forEach(problem -> console.paragraph("Invalid: " + problem.getMessage()));
    }

    private String name(ConfigException problem) {
        String stem = stem(problem);
        String kind = fileKinds().get(0);
        return kind.endsWith("-") && stem.startsWith(kind) ? stem.substring(kind.length()) : stem;
    }

    private static String stem(ConfigException problem) {
        return problem.file().replaceAll("^io\\.tocsin\\.|\\.cfg$", "");
    }
}
