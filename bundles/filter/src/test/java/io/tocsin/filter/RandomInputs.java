package io.tocsin.filter;

import io.tocsin.api.Filter;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Generates random events and filters. They use so few names and values that a filter often matches an event. */
public final class RandomInputs {
    /**
     * Ends a union in parentheses. The JDK mistakes what follows a bare union for another operand, so the tests that
     * compare with the JDK replace this marker with a step.
     */
    public static final String UNION_END = "\t)";

    private final Random random;

    public RandomInputs(long seed) {
        random = new Random(seed);
    }

    private String oneOf(String... choices) {
        return choices[random.nextInt(choices.length)];
    }

    @SafeVarargs
    private String oneOf(Supplier<String>... choices) {
        return choices[random.nextInt(choices.length)].get();
    }

    private String repeat(int min, int max, String separator, Supplier<String> part) {
        return IntStream.range(0, random.nextInt(min, max + 1))
                .mapToObj(i -> part.get())
                .collect(Collectors.joining(separator));
    }

    private String value() {
        return oneOf("x", "x", "y", "1", "1", "2", " x ", "1.0", "-0", "0", "x y", "", "p:x", "q:x", "é");
    }

    /** Returns the content of a notification. */
    public String content() {
        return repeat(1, 2, "", () -> topLevelElement(children(3, true)));
    }

    public String subtree() {
        return repeat(1, 2, "", () -> topLevelElement(children(random.nextInt(3), false)));
    }

    private String topLevelElement(String children) {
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
        return repeat(1, mixed ? 4 : 2, "", () -> {
            if (mixed && random.nextInt(6) == 0) {
                return oneOf("x", " ", "<!--y-->", "<?a 1?>", "<![CDATA[1]]>", "&#120;");
            }
            String name = oneOf("a", "b", "c", "a", "b", "f:a");
            // XPath leaves the order of attributes open, so they are written in the order that all implementations use.
            String attributes = oneOf("", "", "", "", "", " a='1'", " a='x' f:a='2'", " b='" + value() + "'");
            return "<" + name + attributes + ">" + children(depth - 1, mixed) + "</" + name + ">";
        });
    }

    /** Returns a filter that usually has a shape that the index understands. */
    public Filter filter() {
        return random.nextBoolean() ? Filter.subtree(subtree()) : FilterFixtures.xpath(commonExpression());
    }

    /** Returns an expression that usually has a shape that the fast path understands. */
    public String commonExpression() {
        return commonExpression(oneOf("/", "/", "//", ""), 2);
    }

    private String commonExpression(String start, int depth) {
        Supplier<String> path = () -> start + repeat(1, 2, oneOf("/", "/", "//"), () -> commonStep(depth));
        Supplier<String> constant = () -> random.nextInt(4) == 0 ? oneOf("0", "1", "2") : "'" + value() + "'";
        Supplier<String> term = () -> oneOf(
                path,
                () -> path.get() + "=" + constant.get(),
                () -> constant.get() + "=" + path.get(),
                () -> path.get() + oneOf("/@a", "/@f:a", "/@*", "/.") + "=" + constant.get(),
                () -> "(" + path.get() + "|" + path.get() + UNION_END,
                () -> random.nextInt(3) == 0 ? bool(1) : path.get());
        return repeat(1, 2, oneOf(" and ", " or "), () -> "(" + repeat(1, 2, oneOf(" and ", " or "), term) + ")");
    }

    private String commonStep(int depth) {
        boolean predicate = depth > 0 && random.nextInt(3) == 0;
        return name() + (predicate ? "[" + commonExpression(oneOf("", "", "", "./", "/"), depth - 1) + "]" : "");
    }

    private String name() {
        return oneOf("e:a", "e:a", "e:a", "e:b", "e:b", "e:c", "f:a", "a", "*", "*", "e:*");
    }

    /** Returns an expression of any type and shape. */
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
        return oneOf("", "/", "//", "//") + repeat(1, 2, oneOf("/", "//"), () -> step(depth)) + last;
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
        int innerDepth = depth - 1;
        return oneOf(
                () -> "(" + expression(innerDepth) + oneOf(" = ", " != ", " < ", " <= ", " > ", " >= ")
                        + expression(innerDepth) + ")",
                () -> "(" + expression(innerDepth) + oneOf(" and ", " or ") + expression(innerDepth) + ")",
                () -> oneOf("not(", "boolean(") + expression(innerDepth) + ")",
                () -> oneOf("contains(", "starts-with(") + string(innerDepth) + ", " + string(innerDepth) + ")");
    }

    private String number(int depth) {
        if (depth <= 0) {
            return oneOf("0", "1", "2", "2.5", "string-length()", "number()");
        }
        int innerDepth = depth - 1;
        return oneOf(
                () -> "(" + number(innerDepth) + oneOf(" + ", " - ", " * ", " div ", " mod ") + expression(innerDepth)
                        + ")",
                () -> "(-" + number(innerDepth) + ")",
                () -> oneOf("count(", "sum(") + nodes(innerDepth) + ")",
                () -> oneOf("number(", "floor(", "ceiling(", "round(") + expression(innerDepth) + ")",
                () -> "string-length(" + string(innerDepth) + ")");
    }

    private String string(int depth) {
        if (depth <= 0) {
            return oneOf(() -> "'" + value() + "'", () -> oneOf("string()", "normalize-space()", "local-name()"));
        }
        int innerDepth = depth - 1;
        return oneOf(
                () -> oneOf("string(", "normalize-space(") + expression(innerDepth) + ")",
                // Given //p:* bare, the JDK's name() ignores the namespace.
                () -> oneOf("name((", "local-name((", "namespace-uri((") + nodes(innerDepth) + ")[1])",
                () -> oneOf("concat(", "substring-before(", "substring-after(") + string(innerDepth) + ", "
                        + string(innerDepth) + ")",
                () -> "substring(" + string(innerDepth) + oneOf(", 0", ", 1", ", 1.5, 2", ", 2, 1") + ")",
                () -> "translate(" + string(innerDepth) + ", 'xy1', 'y2')");
    }
}
