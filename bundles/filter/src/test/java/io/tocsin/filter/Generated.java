package io.tocsin.filter;

import io.tocsin.api.Filter;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Events and filters over so few names and values that they often meet. */
public final class Generated {
    /** The JDK takes what follows a bare union for one more operand of it, so its tests put a step in place of this. */
    public static final String UNION_END = "\t)";

    private final Random random;

    public Generated(long seed) {
        random = new Random(seed);
    }

    private String oneOf(String... choices) {
        return choices[random.nextInt(choices.length)];
    }

    @SafeVarargs
    private String oneOf(Supplier<String>... choices) {
        return choices[random.nextInt(choices.length)].get();
    }

    private String some(int least, int most, String separator, Supplier<String> part) {
        return IntStream.range(0, random.nextInt(least, most + 1))
                .mapToObj(i -> part.get())
                .collect(Collectors.joining(separator));
    }

    private String value() {
        return oneOf("x", "x", "y", "1", "1", "2", " x ", "1.0", "-0", "0", "x y", "", "p:x", "q:x", "é");
    }

    /** The content of a notification. */
    public String content() {
        return some(1, 2, "", () -> top(children(3, true)));
    }

    public String subtree() {
        return some(1, 2, "", () -> top(children(random.nextInt(3), false)));
    }

    private String top(String children) {
        String name = oneOf("a", "a", "b");
        return "<" + name + " xmlns='" + oneOf("urn:e", "urn:e", "urn:e", "urn:f", "")
                + "' xmlns:f='urn:f' xmlns:p='urn:e' xmlns:q='" + oneOf("urn:e", "urn:f") + "'>" + children + "</"
                + name
                + ">";
    }

    private String children(int depth, boolean mixed) {
        if (depth == 0 || random.nextInt(4) == 0) {
            return value();
        }
        return some(1, mixed ? 4 : 2, "", () -> {
            if (mixed && random.nextInt(6) == 0) {
                return oneOf("x", " ", "<!--y-->", "<?a 1?>", "<![CDATA[1]]>", "&#120;");
            }
            String name = oneOf("a", "b", "c", "a", "b", "f:a");
            // The order of attributes is left to the implementation, so they are in the one that all agree on.
            String attributes = oneOf("", "", "", "", "", " a='1'", " a='x' f:a='2'", " b='" + value() + "'");
            return "<" + name + attributes + ">" + children(depth - 1, mixed) + "</" + name + ">";
        });
    }

    /** A filter of a shape that the index knows, mostly. */
    public Filter filter() {
        return random.nextBoolean() ? Filter.subtree(subtree()) : Examples.xpath(common());
    }

    /** An expression of a shape that the fast path knows, mostly. */
    public String common() {
        return common(oneOf("/", "/", "//", ""), 2);
    }

    private String common(String start, int depth) {
        Supplier<String> path = () -> start + some(1, 2, oneOf("/", "/", "//"), () -> commonStep(depth));
        Supplier<String> constant = () -> random.nextInt(4) == 0 ? oneOf("0", "1", "2") : "'" + value() + "'";
        Supplier<String> term = () -> oneOf(
                path,
                () -> path.get() + "=" + constant.get(),
                () -> constant.get() + "=" + path.get(),
                () -> path.get() + oneOf("/@a", "/@f:a", "/@*", "/.") + "=" + constant.get(),
                () -> "(" + path.get() + "|" + path.get() + UNION_END,
                () -> random.nextInt(3) == 0 ? bool(1) : path.get());
        return some(1, 2, oneOf(" and ", " or "), () -> "(" + some(1, 2, oneOf(" and ", " or "), term) + ")");
    }

    private String commonStep(int depth) {
        boolean predicate = depth > 0 && random.nextInt(3) == 0;
        return name() + (predicate ? "[" + common(oneOf("", "", "", "./", "/"), depth - 1) + "]" : "");
    }

    private String name() {
        return oneOf("e:a", "e:a", "e:a", "e:b", "e:b", "e:c", "f:a", "a", "*", "*", "e:*");
    }

    /** An expression of any type and shape. */
    public String expression(int depth) {
        return oneOf(() -> nodes(depth), () -> bool(depth), () -> number(depth), () -> string(depth));
    }

    private String nodes(int depth) {
        if (depth <= 0 || random.nextInt(4) > 0) {
            return path(depth);
        }
        return oneOf(
                () -> "(" + path(depth - 1) + " | " + path(depth - 1) + UNION_END,
                () -> "(" + path(depth - 1) + ")" + predicate(depth - 1),
                () -> "(" + path(depth - 1) + ")/" + step(depth - 1));
    }

    private String path(int depth) {
        String last = random.nextInt(6) == 0 ? oneOf("/@a", "/@*", "/@f:*", "/@a/..") : "";
        return oneOf("", "/", "//", "//") + some(1, 2, oneOf("/", "//"), () -> step(depth)) + last;
    }

    private String step(int depth) {
        String axis = random.nextBoolean()
                ? ""
                : oneOf(("child descendant descendant-or-self parent ancestor ancestor-or-self self following preceding"
                                        + " following-sibling preceding-sibling")
                                .split(" "))
                        + "::";
        String test =
                random.nextInt(4) == 0 ? oneOf("node()", "text()", "comment()", "processing-instruction()") : name();
        return axis + test + (depth > 0 && random.nextInt(3) == 0 ? predicate(depth - 1) : "");
    }

    private String predicate(int depth) {
        return "[" + oneOf(() -> oneOf("1", "2", "last()", "position() > 1"), () -> bool(depth), () -> path(depth))
                + "]";
    }

    private String bool(int depth) {
        if (depth <= 0) {
            return "(" + oneOf("true()", "false()", ".='x'", ". > 0", "@a") + " and true())";
        }
        int less = depth - 1;
        return oneOf(
                () -> "(" + expression(less) + oneOf(" = ", " != ", " < ", " <= ", " > ", " >= ") + expression(less)
                        + ")",
                () -> "(" + expression(less) + oneOf(" and ", " or ") + expression(less) + ")",
                () -> oneOf("not(", "boolean(") + expression(less) + ")",
                () -> oneOf("contains(", "starts-with(") + string(less) + ", " + string(less) + ")");
    }

    private String number(int depth) {
        if (depth <= 0) {
            return oneOf("0", "1", "2", "2.5", "string-length()", "number()");
        }
        int less = depth - 1;
        return oneOf(
                () -> "(" + number(less) + oneOf(" + ", " - ", " * ", " div ", " mod ") + expression(less) + ")",
                () -> "(-" + number(less) + ")",
                () -> oneOf("count(", "sum(") + nodes(less) + ")",
                () -> oneOf("number(", "floor(", "ceiling(", "round(") + expression(less) + ")",
                () -> "string-length(" + string(less) + ")");
    }

    private String string(int depth) {
        if (depth <= 0) {
            return oneOf(() -> "'" + value() + "'", () -> oneOf("string()", "normalize-space()", "local-name()"));
        }
        int less = depth - 1;
        return oneOf(
                () -> oneOf("string(", "normalize-space(") + expression(less) + ")",
                // Given //p:* bare, the JDK's name() ignores the namespace.
                () -> oneOf("name((", "local-name((", "namespace-uri((") + nodes(less) + ")[1])",
                () -> oneOf("concat(", "substring-before(", "substring-after(") + string(less) + ", " + string(less)
                        + ")",
                () -> "substring(" + string(less) + oneOf(", 0", ", 1", ", 1.5, 2", ", 2, 1") + ")",
                () -> "translate(" + string(less) + ", 'xy1', 'y2')");
    }
}
