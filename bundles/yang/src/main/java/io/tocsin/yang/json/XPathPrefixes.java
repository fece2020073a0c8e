package io.tocsin.yang.json;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Rewrites the prefixes of an XPath expression, and leaves all else as it is. In XML each name has a prefix. In JSON the
 * prefix is a module's name, and a name without one is in the module of the step before it, or of the step that its
 * predicate belongs to (RFC 7951 section 6.11).
 */
final class XPathPrefixes {
    private static final String NAME = "[\\p{L}_][\\p{L}\\p{N}_.-]*+";
    private static final Pattern TOKEN =
            Pattern.compile("(?<quote>['\"])(?<valuePrefix>" + NAME + "):" + NAME + "\\k<quote>"
                    + "|(?<operand>'[^']*+'|\"[^\"]*+\"|[\\d.]++|\\$[\\w.:-]++)"
                    + "|(?:(?<prefix>" + NAME + "):(?!:))?(?<name>" + NAME + "|\\*)(?<call>(?=\\s*+(?:\\(|::)))?"
                    + "|\\S");

    private final Function<String, Optional<String>> modules;
    private final boolean toJson;
    private final StringBuilder result = new StringBuilder();

    /** Holds the module that was current at each open bracket. An empty name stands for none. */
    private final Deque<String> enclosing = new ArrayDeque<>(List.of(""));

    private String current = "";

    /** After an operand, a name or a star is an operator (XPath 1.0 section 3.7). */
    private boolean afterOperand;

    private XPathPrefixes(Function<String, Optional<String>> modules, boolean toJson) {
        this.modules = modules;
        this.toJson = toJson;
    }

    /** Converts from XML. A prefix that stands for no module is kept. */
    static String toJson(String expression, Function<String, Optional<String>> moduleOfPrefix) {
        return new XPathPrefixes(moduleOfPrefix, true).rewrite(expression);
    }

    /** Converts from JSON, with module names as the prefixes. The caller hears of each, so that it can declare them. */
    static String toXml(String expression, Consumer<String> onPrefix) {
        Function<String, Optional<String>> unchanged = module -> {
            onPrefix.accept(module);
            return Optional.of(module);
        };
        return new XPathPrefixes(unchanged, false).rewrite(expression);
    }

    private String rewrite(String expression) {
        int position = 0;
        for (Matcher token = TOKEN.matcher(expression); token.find(); position = token.end()) {
            result.append(expression, position, token.start());
            String valuePrefix = token.group("valuePrefix");
            if (valuePrefix != null) {
                result.append(token.group("quote"))
                        .append(modules.apply(valuePrefix).orElse(valuePrefix));
                result.append(expression, token.end("valuePrefix"), token.end());
                afterOperand = true;
            } else if (token.group("operand") != null) {
                result.append(token.group());
                afterOperand = true;
            } else if (token.group("name") == null || afterOperand) {
                appendSymbol(token.group());
            } else if (token.group("call") != null) {
                result.append(token.group());
            } else {
                appendNameTest(token.group("prefix"), token.group("name"));
            }
        }
        return result.append(expression, position, expression.length()).toString();
    }

    private void appendNameTest(@Nullable String prefix, String name) {
        boolean star = name.equals("*");
        if (prefix != null) {
            String module = modules.apply(prefix).orElse(prefix);
            result.append(toJson && !star && module.equals(current) ? "" : module + ":");
            current = module;
        } else if (!toJson && !star && !current.isEmpty() && !isAttribute()) {
            result.append(current).append(':');
        }
        result.append(name);
        afterOperand = true;
    }

    private boolean isAttribute() {
        return !result.isEmpty() && result.charAt(result.length() - 1) == '@';
    }

    private void appendSymbol(String symbol) {
        result.append(symbol);
        afterOperand = symbol.equals("]") || symbol.equals(")");
        switch (symbol) {
            case "[", "(" -> enclosing.push(current);
            case "]", ")" -> current = enclosing.size() > 1 ? enclosing.pop() : "";
            case "/", ":", "@" -> {}
            default -> current = enclosing.element();
        }
    }
}
