package io.tocsin.shell.listings;

import io.tocsin.query.NodeServices;
import io.tocsin.query.NodeView;
import io.tocsin.query.listing.Listing;
import io.tocsin.query.listing.ListingArguments;
import io.tocsin.query.listing.ListingResult;
import io.tocsin.shell.TocsinCommand;
import io.tocsin.shell.output.CommandOutput;
import io.tocsin.shell.output.TextTable;
import java.util.List;
import org.apache.karaf.shell.api.console.Session;

/**
 * One run of a listing's command. It prints a table or JSON, followed by the wrong configuration files of that kind.
 */
final class ListingAction<T> extends TocsinCommand {
    private final Listing<T> listing;
    private final List<String> words;

    ListingAction(Listing<T> listing, NodeServices node, Session session, List<String> words) {
        this.listing = listing;
        this.node = node;
        this.session = session;
        this.words = words;
    }

    @Override
    protected void run(NodeView caller, CommandOutput console) {
        ListingSyntax syntax = new ListingSyntax(listing);
        ListingArguments arguments = syntax.parse(words);
        if (arguments.has(ListingSyntax.HELP)) {
            syntax.printHelp(console);
            return;
        }
        String format = choice("--format", arguments.value(ListingSyntax.FORMAT).orElse("table"), "table", "json");
        ListingResult<T> result = ListingResult.of(listing, caller, arguments);
        if (format.equals("json")) {
            result.json().forEach(console::json);
        } else {
            printTable(result, caller, console);
        }
    }

    private void printTable(ListingResult<T> result, NodeView caller, CommandOutput console) {
        if (result.items().isEmpty()) {
            console.paragraph(listing.whenEmpty(caller));
        } else {
            TextTable.of(result.items(), listing.columns(node.clock().instant()))
                    .lines(console.width())
                    .forEach(console::line);
        }
        List<String> remarks = listing.remarks(caller, result.items());
        if (!remarks.isEmpty() || !result.problems().isEmpty()) {
            console.line("");
        }
        remarks.forEach(console::paragraph);
        result.problems()
                .forEach(problem ->
                        console.paragraph((problem.isHint() ? "Hint: " : "Invalid: ") + problem.getMessage()));
    }
}
