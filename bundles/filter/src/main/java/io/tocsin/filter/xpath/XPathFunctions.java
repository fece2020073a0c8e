package io.tocsin.filter.xpath;

import static io.tocsin.filter.xpath.XPathType.BOOLEAN;
import static io.tocsin.filter.xpath.XPathType.NODE_SET;
import static io.tocsin.filter.xpath.XPathType.NUMBER;
import static io.tocsin.filter.xpath.XPathType.STRING;

import io.tocsin.filter.match.FilterException;
import io.tocsin.filter.tree.WorkBudget;
import io.tocsin.internal.text.Texts;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jaxen.Context;
import org.jaxen.Function;
import org.jaxen.FunctionCallException;
import org.jaxen.UnresolvableException;
import org.jaxen.XPathFunctionContext;
import org.jaxen.function.StringFunction;

/** The functions that filters may call: those of XPath 1.0 section 4, and of RFC 7950 section 10 that need no schema. */
final class XPathFunctions {
    private static final int MANY = Integer.MAX_VALUE;
    private static final int OPERATIONS_PER_STEP = 256;
    private static final Set<String> NEED_SCHEMA =
            Set.of("deref", "derived-from", "derived-from-or-self", "enum-value");
    private static final XPathFunctionContext CORE = new XPathFunctionContext(false);

    /** What a function does with its arguments, which decides how they are checked and what a call costs. */
    enum Takes {
        ANYTHING,
        /** The first argument must be a node-set. */
        NODES,
        /** It reads through strings. */
        TEXT,
        /** It looks for its second string in its first, which at worst takes the product of their lengths. */
        SEARCH
    }

    /** A function and its signature. */
    record Entry(String name, XPathType result, int least, int most, Takes takes, Function body) implements Function {
        String arity() {
            String count = least == most ? String.valueOf(least) : least + " or " + (most == MANY ? "more" : most);
            return count + (most == 1 ? " argument" : " arguments");
        }

        @Override
        @SuppressWarnings("rawtypes")
        public Object call(Context context, List given) throws FunctionCallException {
            WorkBudget work = TreeNavigator.work(context);
            if (takes == Takes.ANYTHING || takes == Takes.NODES) {
                return body.call(context, given);
            }
            List<Object> arguments = new ArrayList<>();
            long product = 1;
            for (Object argument : given.isEmpty() ? List.of(context.getNodeSet()) : given) {
                Object plain =
                        argument instanceof List ? StringFunction.evaluate(argument, context.getNavigator()) : argument;
                int length = plain instanceof String text ? text.length() : 1;
                // Jaxen's string functions go a character at a time, and some through a map.
                work.spend(1 + (name.equals("translate") ? length : length / 8));
                product *= arguments.size() < 2 ? length : 1;
                arguments.add(plain);
            }
            work.spend(takes == Takes.SEARCH ? product / OPERATIONS_PER_STEP : 0);
            return body.call(context, arguments);
        }
    }

    private static final Map<String, Entry> ENTRIES = Stream.of(
                    core("last", NUMBER, 0, 0, Takes.ANYTHING),
                    core("position", NUMBER, 0, 0, Takes.ANYTHING),
                    core("count", NUMBER, 1, 1, Takes.NODES),
                    // An ID is declared in a DTD, and there is none.
                    new Entry("id", NODE_SET, 1, 1, Takes.ANYTHING, (context, arguments) -> List.of()),
                    core("local-name", STRING, 0, 1, Takes.NODES),
                    core("namespace-uri", STRING, 0, 1, Takes.NODES),
                    core("name", STRING, 0, 1, Takes.NODES),
                    core("string", STRING, 0, 1, Takes.ANYTHING),
                    core("concat", STRING, 2, MANY, Takes.TEXT),
                    core("starts-with", BOOLEAN, 2, 2, Takes.TEXT),
                    core("contains", BOOLEAN, 2, 2, Takes.SEARCH),
                    core("substring-before", STRING, 2, 2, Takes.SEARCH),
                    core("substring-after", STRING, 2, 2, Takes.SEARCH),
                    new Entry("substring", STRING, 2, 3, Takes.TEXT, FunctionOverrides::substring),
                    core("string-length", NUMBER, 0, 1, Takes.TEXT),
                    core("normalize-space", STRING, 0, 1, Takes.TEXT),
                    core("translate", STRING, 3, 3, Takes.TEXT),
                    core("boolean", BOOLEAN, 1, 1, Takes.ANYTHING),
                    core("not", BOOLEAN, 1, 1, Takes.ANYTHING),
                    core("true", BOOLEAN, 0, 0, Takes.ANYTHING),
                    core("false", BOOLEAN, 0, 0, Takes.ANYTHING),
                    core("lang", BOOLEAN, 1, 1, Takes.TEXT),
                    core("number", NUMBER, 0, 1, Takes.ANYTHING),
                    core("sum", NUMBER, 1, 1, Takes.NODES),
                    core("floor", NUMBER, 1, 1, Takes.ANYTHING),
                    core("ceiling", NUMBER, 1, 1, Takes.ANYTHING),
                    new Entry("round", NUMBER, 1, 1, Takes.ANYTHING, FunctionOverrides::round),
                    new Entry("current", NODE_SET, 0, 0, Takes.ANYTHING, FunctionOverrides::current),
                    new Entry("re-match", BOOLEAN, 2, 2, Takes.TEXT, FunctionOverrides::reMatch),
                    new Entry("bit-is-set", BOOLEAN, 2, 2, Takes.NODES, FunctionOverrides::bitIsSet))
            .collect(Collectors.toUnmodifiableMap(Entry::name, entry -> entry));

    private XPathFunctions() {}

    private static Entry core(String name, XPathType result, int least, int most, Takes takes) {
        try {
            return new Entry(name, result, least, most, takes, CORE.getFunction(null, null, name));
        } catch (UnresolvableException e) {
            throw new IllegalStateException("Jaxen lacks " + name + "()", e);
        }
    }

    /** The function, or a {@link FilterException} that says why it cannot be called. */
    static Entry named(String prefix, String name) {
        Entry entry = prefix.isEmpty() ? ENTRIES.get(name) : null;
        if (entry != null) {
            return entry;
        }
        String shown = Texts.quote((prefix.isEmpty() ? name : prefix + ":" + name) + "()");
        if (NEED_SCHEMA.contains(name)) {
            throw new FilterException("function " + shown
                    + " needs the YANG schema of the data, which Tocsin does not use; compare the value itself");
        }
        throw new FilterException("function " + shown + " is not available; there are the core functions of XPath 1.0,"
                + " current(), re-match() and bit-is-set()");
    }
}
