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

/**
 * Lists the functions that filters may call. These are all of XPath 1.0 section 4, and those of RFC 7950 section 10
 * that need no schema.
 */
final class XPathFunctions {
    private static final int UNLIMITED = Integer.MAX_VALUE;
    private static final int OPERATIONS_PER_STEP = 256;
    private static final Set<String> NEED_SCHEMA =
            Set.of("deref", "derived-from", "derived-from-or-self", "enum-value");
    private static final XPathFunctionContext CORE = new XPathFunctionContext(false);

    /** What a function does with its arguments, which decides how they are checked and what a call costs. */
    enum ArgumentKind {
        ANYTHING,
        /** The first argument must be a node-set. */
        NODES,
        /** The function reads its string arguments from start to end. */
        TEXT,
        /** The function searches its first string for its second, which can cost the product of their lengths. */
        SEARCH
    }

    /** A function and its signature. */
    record Definition(
            String name, XPathType result, int minArguments, int maxArguments, ArgumentKind argumentKind, Function body)
            implements Function {
        String arity() {
            String count = minArguments == maxArguments
                    ? String.valueOf(minArguments)
                    : minArguments + " or " + (maxArguments == UNLIMITED ? "more" : maxArguments);
            return count + (maxArguments == 1 ? " argument" : " arguments");
        }

        @Override
        @SuppressWarnings("rawtypes")
        public Object call(Context context, List rawArguments) throws FunctionCallException {
            WorkBudget budget = TreeNavigator.budget(context);
            if (argumentKind == ArgumentKind.ANYTHING || argumentKind == ArgumentKind.NODES) {
                return body.call(context, rawArguments);
            }
            List<Object> arguments = new ArrayList<>();
            long searchCost = 1;
            for (Object argument : rawArguments.isEmpty() ? List.of(context.getNodeSet()) : rawArguments) {
                Object value =
                        argument instanceof List ? StringFunction.evaluate(argument, context.getNavigator()) : argument;
                int length = value instanceof String text ? text.length() : 1;
                // Jaxen's string functions handle one character at a time, and translate() looks each up in a map.
                budget.spend(1 + (name.equals("translate") ? length : length / 8));
                searchCost *= arguments.size() < 2 ? length : 1;
                arguments.add(value);
            }
            budget.spend(argumentKind == ArgumentKind.SEARCH ? searchCost / OPERATIONS_PER_STEP : 0);
            return body.call(context, arguments);
        }
    }

    private static final Map<String, Definition> DEFINITIONS = Stream.of(
                    core("last", NUMBER, 0, 0, ArgumentKind.ANYTHING),
                    core("position", NUMBER, 0, 0, ArgumentKind.ANYTHING),
                    core("count", NUMBER, 1, 1, ArgumentKind.NODES),
                    // Only a DTD can declare an ID, and DTDs are not allowed, so id() finds nothing.
                    new Definition("id", NODE_SET, 1, 1, ArgumentKind.ANYTHING, (context, arguments) -> List.of()),
                    core("local-name", STRING, 0, 1, ArgumentKind.NODES),
                    core("namespace-uri", STRING, 0, 1, ArgumentKind.NODES),
                    core("name", STRING, 0, 1, ArgumentKind.NODES),
                    core("string", STRING, 0, 1, ArgumentKind.ANYTHING),
                    core("concat", STRING, 2, UNLIMITED, ArgumentKind.TEXT),
                    core("starts-with", BOOLEAN, 2, 2, ArgumentKind.TEXT),
                    core("contains", BOOLEAN, 2, 2, ArgumentKind.SEARCH),
                    core("substring-before", STRING, 2, 2, ArgumentKind.SEARCH),
                    core("substring-after", STRING, 2, 2, ArgumentKind.SEARCH),
                    new Definition("substring", STRING, 2, 3, ArgumentKind.TEXT, FunctionOverrides::substring),
                    core("string-length", NUMBER, 0, 1, ArgumentKind.TEXT),
                    core("normalize-space", STRING, 0, 1, ArgumentKind.TEXT),
                    core("translate", STRING, 3, 3, ArgumentKind.TEXT),
                    core("boolean", BOOLEAN, 1, 1, ArgumentKind.ANYTHING),
                    core("not", BOOLEAN, 1, 1, ArgumentKind.ANYTHING),
                    core("true", BOOLEAN, 0, 0, ArgumentKind.ANYTHING),
                    core("false", BOOLEAN, 0, 0, ArgumentKind.ANYTHING),
                    core("lang", BOOLEAN, 1, 1, ArgumentKind.TEXT),
                    core("number", NUMBER, 0, 1, ArgumentKind.ANYTHING),
                    core("sum", NUMBER, 1, 1, ArgumentKind.NODES),
                    core("floor", NUMBER, 1, 1, ArgumentKind.ANYTHING),
                    core("ceiling", NUMBER, 1, 1, ArgumentKind.ANYTHING),
                    new Definition("round", NUMBER, 1, 1, ArgumentKind.ANYTHING, FunctionOverrides::round),
                    new Definition("current", NODE_SET, 0, 0, ArgumentKind.ANYTHING, FunctionOverrides::current),
                    new Definition("re-match", BOOLEAN, 2, 2, ArgumentKind.TEXT, FunctionOverrides::reMatch),
                    new Definition("bit-is-set", BOOLEAN, 2, 2, ArgumentKind.NODES, FunctionOverrides::bitIsSet))
            .collect(Collectors.toUnmodifiableMap(Definition::name, definition -> definition));

    private XPathFunctions() {}

    private static Definition core(
            String name, XPathType result, int minArguments, int maxArguments, ArgumentKind argumentKind) {
        try {
            return new Definition(
                    name, result, minArguments, maxArguments, argumentKind, CORE.getFunction(null, null, name));
        } catch (UnresolvableException e) {
            throw new IllegalStateException("Jaxen lacks " + name + "()", e);
        }
    }

    /** Returns the function, or throws a {@link FilterException} that says why it cannot be called. */
    static Definition named(String prefix, String name) {
        Definition definition = prefix.isEmpty() ? DEFINITIONS.get(name) : null;
        if (definition != null) {
            return definition;
        }
        String quotedName = Texts.quote((prefix.isEmpty() ? name : prefix + ":" + name) + "()");
        if (NEED_SCHEMA.contains(name)) {
            throw new FilterException("function " + quotedName
                    + " needs the YANG schema of the data, which Tocsin does not use; compare the value itself");
        }
        throw new FilterException(
                "function " + quotedName + " is not available; there are the core functions of XPath 1.0,"
                        + " current(), re-match() and bit-is-set()");
    }
}
