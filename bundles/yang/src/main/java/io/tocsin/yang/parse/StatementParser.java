package io.tocsin.yang.parse;

import io.tocsin.internal.text.Texts;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Parses the syntax of RFC 7950 section 6, which also covers YANG 1.0. It leaves out the statements that have no bearing
 * on JSON, which are most of a module's text. Like YANG 1.0, it accepts unknown escapes, and quotes in unquoted strings.
 *
 * <p>The parser of yangtools is not used, because it refuses a whole set of modules for a flaw in one of them.
 */
final class StatementParser {
    static final int MAX_DEPTH = 128;
    static final int MAX_STATEMENTS = 1_000_000;

    private static final Set<String> IGNORED = Set.of(
            "description",
            "reference",
            "contact",
            "organization",
            "status",
            "units",
            "must",
            "when",
            "if-feature",
            "config",
            "mandatory",
            "default",
            "presence",
            "min-elements",
            "max-elements",
            "ordered-by",
            "unique",
            "error-message",
            "error-app-tag",
            "value",
            "require-instance",
            "feature",
            "extension");
    private static final Set<String> KEPT_EXTENSIONS = Set.of("annotation", "yang-data", "structure");

    private final String text;

    /** Holds one copy of each keyword and argument, since modules repeat them a great deal. */
    private final Map<String, String> strings = new HashMap<>();

    private int position;
    private int line = 1;
    private int statements;

    private StatementParser(String text) {
        this.text = text;
    }

    /** Returns the first statement of the text, which must be its only one. */
    static Statement parse(String text) throws YangException {
        StatementParser parser = new StatementParser(text);
        parser.skipSpace();
        String keyword = parser.unquoted();
        if (!keyword.equals("module") && !keyword.equals("submodule")) {
            throw parser.error(
                    keyword.startsWith("<")
                            ? "the text is XML, such as YIN, and not YANG"
                            : "the text does not start with \"module\" or \"submodule\"");
        }
        Statement root = parser.statement(keyword, 1, true);
        parser.skipSpace();
        if (parser.position < text.length()) {
            throw parser.error("there is more text after the end of the " + keyword);
        }
        return Objects.requireNonNull(root);
    }

    private @Nullable Statement statement(String keyword, int depth, boolean keep) throws YangException {
        if (depth > MAX_DEPTH) {
            throw error("statements are nested deeper than the limit of " + MAX_DEPTH);
        }
        if (keep && ++statements > MAX_STATEMENTS) {
            throw error("the module has more than the limit of " + MAX_STATEMENTS + " statements");
        }
        int firstLine = line;
        String argument = argument(keep);
        List<Statement> children = List.of();
        if (consume('{')) {
            children = block(depth, keep, firstLine);
        } else if (!consume(';')) {
            throw error("the statement " + Texts.quote(keyword) + " does not end with \";\" or \"{\"");
        }
        return keep ? new Statement(shared(keyword), shared(argument), firstLine, children) : null;
    }

    private List<Statement> block(int depth, boolean keep, int firstLine) throws YangException {
        List<Statement> children = new ArrayList<>();
        while (!consume('}')) {
            if (position == text.length()) {
                throw error("the \"{\" of the statement in line " + firstLine + " has no \"}\"");
            }
            if (consume(';')) {
                continue;
            }
            String keyword = unquoted();
            if (keyword.isEmpty() || isQuote(keyword.charAt(0))) {
                throw error("a keyword is missing");
            }
            Statement child = statement(keyword, depth + 1, keep && matters(keyword));
            if (child != null) {
                children.add(child);
            }
        }
        return children;
    }

    private static boolean matters(String keyword) {
        int colon = keyword.indexOf(':');
        return colon < 0 ? !IGNORED.contains(keyword) : KEPT_EXTENSIONS.contains(keyword.substring(colon + 1));
    }

    private String argument(boolean keep) throws YangException {
        skipSpace();
        if (!isQuote(peek())) {
            return unquoted();
        }
        StringBuilder argument = keep ? new StringBuilder() : null;
        do {
            skipSpace();
            quoted(argument);
        } while (consume('+'));
        return argument == null ? "" : argument.toString();
    }

    private String unquoted() {
        int start = position;
        while (position < text.length() && !endsWord(text.charAt(position))) {
            position++;
        }
        return text.substring(start, position);
    }

    private boolean endsWord(char c) {
        // Vendors leave namespaces such as http://example.com unquoted, so "//" after a colon starts no comment.
        return c <= ' '
                || c == ';'
                || c == '{'
                || c == '}'
                || (c == '/' && atComment() && !text.startsWith("://", position - 1));
    }

    /** Reads a quoted string. The indentation of continued lines stays, since it matters only in descriptions. */
    private void quoted(@Nullable StringBuilder value) throws YangException {
        char quote = peek();
        if (!isQuote(quote)) {
            throw error("a quoted string must follow \"+\"");
        }
        int firstLine = line;
        for (position++; position < text.length(); position++) {
            char c = text.charAt(position);
            if (c == quote) {
                position++;
                return;
            }
            if (c == '\n') {
                line++;
            } else if (c == '\\' && quote == '"' && position + 1 < text.length()) {
                int escape = "nt\"\\".indexOf(text.charAt(position + 1));
                if (escape >= 0) {
                    c = "\n\t\"\\".charAt(escape);
                    position++;
                }
            }
            if (value != null) {
                value.append(c);
            }
        }
        throw error("the string that starts in line " + firstLine + " has no closing quote");
    }

    private boolean consume(char expected) throws YangException {
        skipSpace();
        boolean found = peek() == expected;
        position += found ? 1 : 0;
        return found;
    }

    private void skipSpace() throws YangException {
        while (position < text.length()) {
            char c = text.charAt(position);
            if (c <= ' ' || c == '\uFEFF' || c == '\u00A0') {
                line += c == '\n' ? 1 : 0;
                position++;
            } else if (c == '/' && atComment()) {
                skipComment();
            } else {
                return;
            }
        }
    }

    private void skipComment() throws YangException {
        if (text.startsWith("//", position)) {
            int end = text.indexOf('\n', position);
            position = end < 0 ? text.length() : end;
            return;
        }
        int end = text.indexOf("*/", position + 2);
        if (end < 0) {
            throw error("a comment has no end");
        }
        for (; position < end + 2; position++) {
            line += text.charAt(position) == '\n' ? 1 : 0;
        }
    }

    private boolean atComment() {
        return text.startsWith("//", position) || text.startsWith("/*", position);
    }

    private char peek() {
        return position < text.length() ? text.charAt(position) : '\0';
    }

    private static boolean isQuote(char c) {
        return c == '"' || c == '\'';
    }

    private String shared(String value) {
        return strings.computeIfAbsent(value, first -> first);
    }

    private YangException error(String problem) {
        return new YangException("line " + line + ": " + problem);
    }
}
