package io.tocsin.schemas.compile;

import io.tocsin.yang.parse.ParsedModule;
import io.tocsin.yang.parse.YangException;
import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The text of a module after parsing. It is immutable, and reads the text itself anew whenever that is asked for. */
public final class ModuleText {
    private static final Pattern IDENTITY = Pattern.compile("(?<![\\w-])identity\\s++[\"']?[\\w.-]++[\"']?\\s*+[{;]");
    private static final Pattern DEVIATE =
            Pattern.compile("(?<![\\w-])deviate\\s++[\"']?(?:not-supported|add|replace|delete)");

    private final ParsedModule parsed;
    private final Supplier<String> source;
    private final int size;
    private final boolean hasIdentities;
    private final boolean hasDeviations;

    /** Parses a text, which the source can give again later. */
    ModuleText(String text, Supplier<String> source) throws YangException {
        this.parsed = ParsedModule.parse(text);
        this.source = source;
        this.size = text.length();
        this.hasIdentities = IDENTITY.matcher(text).find();
        this.hasDeviations = DEVIATE.matcher(text).find();
    }

    public ParsedModule parsed() {
        return parsed;
    }

    /** Returns what it imports and includes. */
    public List<ParsedModule.Reference> dependencies() {
        return Stream.concat(parsed.imports().stream(), parsed.includes().stream())
                .toList();
    }

    /** Says whether it can change how a notification reads even if no other module imports it. */
    public boolean mayAffectNotifications() {
        return parsed.hasNotifications() || !parsed.changedModules().isEmpty();
    }

    String name() {
        return parsed.name();
    }

    /** Says whether it is what an import or include asks for. */
    boolean satisfies(ParsedModule.Reference reference) {
        return name().equals(reference.name())
                && (reference.revision().isEmpty() || reference.revision().equals(parsed.revision()));
    }

    Supplier<String> source() {
        return source;
    }

    int size() {
        return size;
    }

    boolean hasIdentities() {
        return hasIdentities;
    }

    boolean hasDeviations() {
        return hasDeviations;
    }
}
