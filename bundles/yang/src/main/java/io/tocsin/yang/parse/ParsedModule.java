package io.tocsin.yang.parse;

import io.tocsin.internal.text.Texts;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A module or submodule that has been parsed but not compiled. It is immutable and does not hold the text, so one object
 * can serve every set that has the module.
 */
public final class ParsedModule {
    /** The maximum length of a module's text. */
    public static final int MAX_CHARACTERS = 32 << 20;

    private static final int MAX_IDENTIFIER_LENGTH = 255;
    private static final Pattern DATE = Pattern.compile("\\d{4}-\\d\\d-\\d\\d");
    private static final Pattern STEP_PREFIX = Pattern.compile("/\\s*+([\\w.-]++):");

    /**
     * An import or an include.
     *
     * @param revision is empty if any revision will do
     */
    public record Reference(String name, String revision) {}

    private final Statement root;
    private final String revision;
    private final String namespace;
    private final String owner;
    private final String prefix;
    private final Map<String, Reference> importsByPrefix = new HashMap<>();

    private ParsedModule(Statement root) throws YangException {
        this.root = root;
        requireIdentifier("the name", root.argument());
        if (root.is("module")) {
            owner = root.argument();
            prefix = root.argumentOf("prefix");
            namespace = root.argumentOf("namespace");
            if (namespace.isEmpty()) {
                throw new YangException("the module has no namespace");
            }
        } else {
            Statement belongsTo = root.first("belongs-to");
            if (belongsTo == null) {
                throw new YangException("the submodule has no belongs-to");
            }
            owner = belongsTo.argument();
            prefix = belongsTo.argumentOf("prefix");
            namespace = "";
            requireIdentifier("belongs-to", owner);
        }
        revision = root.all("revision").stream()
                .map(Statement::argument)
                .filter(DATE.asMatchPredicate())
                .max(Comparator.naturalOrder())
                .orElse("");
        for (Statement child : root.children()) {
            if (child.is("import") || child.is("include")) {
                requireIdentifier("the " + child.keyword(), child.argument());
            }
            if (child.is("import")) {
                importsByPrefix.putIfAbsent(child.argumentOf("prefix"), reference(child));
            }
        }
    }

    /** Parses the text of a module or submodule. Only its syntax and its header have to be right. */
    public static ParsedModule parse(String text) throws YangException {
        if (text.length() > MAX_CHARACTERS) {
            throw new YangException("the module is longer than the limit of " + MAX_CHARACTERS + " characters");
        }
        return new ParsedModule(StatementParser.parse(text));
    }

    /** Whether a text is an identifier of RFC 7950 section 6.2, and so is safe as a name in XML, in JSON and of a file. */
    public static boolean isIdentifier(String text) {
        if (text.isEmpty() || text.length() > MAX_IDENTIFIER_LENGTH) {
            return false;
        }
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            boolean letter = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
            if (!letter && (i == 0 || !((c >= '0' && c <= '9') || c == '-' || c == '.'))) {
                return false;
            }
        }
        return true;
    }

    private static void requireIdentifier(String what, String text) throws YangException {
        if (!isIdentifier(text)) {
            throw new YangException(what + " " + Texts.quote(text) + " is not a YANG identifier");
        }
    }

    private static Reference reference(Statement statement) {
        return new Reference(statement.argument(), statement.argumentOf("revision-date"));
    }

    public String name() {
        return root.argument();
    }

    /** Returns the date of the newest revision, which is empty if there is none. */
    public String revision() {
        return revision;
    }

    /** Returns the namespace, which is empty for a submodule. */
    public String namespace() {
        return namespace;
    }

    public String prefix() {
        return prefix;
    }

    /** Returns {@code "1"} or {@code "1.1"}. */
    public String yangVersion() {
        return root.argumentOf("yang-version").equals("1.1") ? "1.1" : "1";
    }

    /** Returns the name of the module that a submodule belongs to, and nothing for a module. */
    public Optional<String> belongsTo() {
        return root.is("submodule") ? Optional.of(owner) : Optional.empty();
    }

    public List<Reference> imports() {
        return root.all("import").stream().map(ParsedModule::reference).toList();
    }

    public List<Reference> includes() {
        return root.all("include").stream().map(ParsedModule::reference).toList();
    }

    /** Returns the import that has this prefix. */
    public @Nullable Reference importOf(String importPrefix) {
        return importsByPrefix.get(importPrefix);
    }

    /** Whether the text has a notification anywhere. Only compiling shows those that come from imported groupings. */
    public boolean hasNotifications() {
        return hasNotifications(root);
    }

    private static boolean hasNotifications(Statement statement) {
        return statement.is("notification") || statement.children().stream().anyMatch(ParsedModule::hasNotifications);
    }

    /** Returns the names of the other modules whose nodes this one augments or deviates. */
    public Set<String> changedModules() {
        Set<String> names = new TreeSet<>();
        for (Statement child : root.children()) {
            if (child.is("augment") || child.is("deviation")) {
                STEP_PREFIX
                        .matcher(child.argument())
                        .results()
                        .map(step -> importsByPrefix.get(step.group(1)))
                        .filter(Objects::nonNull)
                        .forEach(imported -> names.add(imported.name()));
            }
        }
        return names;
    }

    /** Returns the {@code module} or {@code submodule} statement, without what has no bearing on JSON. */
    public Statement statement() {
        return root;
    }

    @Override
    public String toString() {
        return revision.isEmpty() ? name() : name() + "@" + revision;
    }
}
