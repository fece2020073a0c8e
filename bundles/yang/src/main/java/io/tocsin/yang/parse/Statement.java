package io.tocsin.yang.parse;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A YANG statement with its substatements (RFC 7950 section 6.3). It is immutable, and equal only to itself. */
public final class Statement {
    private final String keyword;
    private final String argument;
    private final int line;
    private final List<Statement> children;
    private final Map<String, Statement> definitions;

    Statement(String keyword, String argument, int line, List<Statement> children) {
        this.keyword = keyword;
        this.argument = argument;
        this.line = line;
        this.children = List.copyOf(children);
        Map<String, Statement> found = null;
        for (Statement child : children) {
            if (child.is("typedef") || child.is("grouping")) {
                found = found == null ? new HashMap<>() : found;
                found.putIfAbsent(child.keyword + " " + child.argument, child);
            }
        }
        definitions = found == null ? Map.of() : found;
    }

    /** Returns the keyword, which has a prefix if the statement is an extension. */
    public String keyword() {
        return keyword;
    }

    public boolean is(String expectedKeyword) {
        return keyword.equals(expectedKeyword);
    }

    /** Returns the argument, which is empty if there is none. */
    public String argument() {
        return argument;
    }

    public int line() {
        return line;
    }

    public List<Statement> children() {
        return children;
    }

    public List<Statement> all(String childKeyword) {
        return children.stream().filter(child -> child.is(childKeyword)).toList();
    }

    public @Nullable Statement first(String childKeyword) {
        for (Statement child : children) {
            if (child.is(childKeyword)) {
                return child;
            }
        }
        return null;
    }

    /** Returns the argument of the first substatement that has this keyword, which is empty if there is none. */
    public String argumentOf(String childKeyword) {
        Statement child = first(childKeyword);
        return child == null ? "" : child.argument.strip();
    }

    /** Whether a typedef or a grouping is among the substatements. */
    public boolean hasDefinitions() {
        return !definitions.isEmpty();
    }

    /** Finds a {@code typedef} or a {@code grouping} among the substatements. */
    public @Nullable Statement definition(String definitionKeyword, String name) {
        return definitions.get(definitionKeyword + " " + name);
    }
}
