package io.tocsin.shell.listings;

import io.tocsin.internal.text.Texts;
import io.tocsin.query.listing.Listing;
import io.tocsin.query.listing.ListingArguments;
import io.tocsin.query.listing.ListingParameter;
import io.tocsin.query.listing.ListingParameter.Kind;
import io.tocsin.shell.CommandFailedException;
import io.tocsin.shell.output.CommandOutput;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * Reads and explains the command line of a listing. Karaf does this only for options that are annotations on a class,
 * and a listing declares its own at run time.
 */
final class ListingSyntax {
    static final String FORMAT = "format";
    static final String HELP = "help";
    private static final int INDENT = 8;

    private final Listing<?> listing;
    private final List<ListingParameter> options = new ArrayList<>();
    private final List<ListingParameter> arguments = new ArrayList<>();

    ListingSyntax(Listing<?> listing) {
        this.listing = listing;
        listing.parameters()
                .forEach(parameter -> (parameter.kind() == Kind.ARGUMENT ? arguments : options).add(parameter));
        options.add(
                new ListingParameter(Kind.OPTION, FORMAT, "table, or json for one object a line (defaults to table)"));
        options.add(new ListingParameter(Kind.FLAG, HELP, "Display this help message"));
    }

    /** Reads the words after the command's name. An option's value is the next word, or follows an equals sign. */
    ListingArguments parse(List<String> words) {
        Map<String, List<String>> given = new HashMap<>();
        Iterator<ListingParameter> unfilled = arguments.iterator();
        for (Iterator<String> rest = words.iterator(); rest.hasNext(); ) {
            String word = rest.next();
            if (word.startsWith("-")) {
                readOption(word, rest, given);
            } else if (unfilled.hasNext()) {
                given.put(unfilled.next().name(), List.of(word));
            } else {
                throw usageError("too many arguments, from " + Texts.quote(word) + " on");
            }
        }
        return new ListingArguments(given);
    }

    /** Returns what may be typed after the given word. */
    List<String> completions(String previous) {
        if (previous.equals("--" + FORMAT)) {
            return List.of("table", "json");
        }
        return option(previous).filter(option -> option.kind() == Kind.OPTION).isPresent()
                ? List.of()
                : options.stream().map(option -> "--" + option.name()).toList();
    }

    /** Prints the help in the layout of Karaf's other commands. */
    void printHelp(CommandOutput console) {
        String command = "tocsin:" + listing.name();
        console.line("DESCRIPTION");
        console.labelled("", INDENT, command);
        console.line("");
        console.labelled("", INDENT, listing.description());
        printHeading("SYNTAX", console);
        console.labelled(
                "",
                INDENT,
                command + " [options]"
                        + arguments.stream()
                                .map(argument -> " [" + argument.name() + "]")
                                .collect(Collectors.joining()));
        printParameters("ARGUMENTS", "", arguments, console);
        printParameters("OPTIONS", "--", options, console);
        if (!listing.details().isEmpty()) {
            printHeading("DETAILS", console);
            console.labelled("", INDENT, listing.details());
        }
    }

    private void readOption(String word, Iterator<String> rest, Map<String, List<String>> given) {
        String[] parts = word.split("=", 2);
        ListingParameter option =
                option(parts[0]).orElseThrow(() -> usageError("undefined option " + Texts.quote(parts[0])));
        List<String> values = given.computeIfAbsent(option.name(), name -> new ArrayList<>());
        if (option.kind() == Kind.FLAG) {
            if (parts.length > 1) {
                throw usageError(parts[0] + " takes no value");
            }
        } else if (parts.length > 1 || rest.hasNext()) {
            values.add(parts.length > 1 ? parts[1] : rest.next());
        } else {
            throw usageError(parts[0] + " needs a value");
        }
    }

    private Optional<ListingParameter> option(String word) {
        return options.stream()
                .filter(option -> word.equals("--" + option.name()))
                .findFirst();
    }

    private CommandFailedException usageError(String cause) {
        return new CommandFailedException(cause + "; see tocsin:" + listing.name() + " --help");
    }

    private static void printParameters(
            String heading, String prefix, List<ListingParameter> parameters, CommandOutput console) {
        if (!parameters.isEmpty()) {
            printHeading(heading, console);
        }
        for (ListingParameter parameter : parameters) {
            console.labelled("", INDENT, prefix + parameter.name());
            console.labelled("", 2 * INDENT, parameter.description());
        }
    }

    private static void printHeading(String heading, CommandOutput console) {
        console.line("");
        console.line(heading);
    }
}
