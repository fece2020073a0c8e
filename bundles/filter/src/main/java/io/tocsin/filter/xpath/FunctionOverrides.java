package io.tocsin.filter.xpath;

import io.tocsin.filter.tree.WorkBudget;
import java.util.List;
import java.util.StringTokenizer;
import org.jaxen.Context;
import org.jaxen.function.NumberFunction;
import org.jaxen.function.StringFunction;

/** Implements the functions that Jaxen lacks, or gets wrong for extreme values because it rounds through integers. */
final class FunctionOverrides {
    private FunctionOverrides() {}

    /** Implements {@code substring()} of XPath 1.0 section 4.2. */
    static Object substring(Context context, List<?> arguments) {
        String text = string(context, arguments, 0);
        double from = round(number(context, arguments, 1));
        double to = arguments.size() < 3 ? Double.POSITIVE_INFINITY : from + round(number(context, arguments, 2));
        double start = Math.max(from, 1) - 1;
        double end = Math.min(to - 1, text.codePointCount(0, text.length()));
        return start < end
                ? text.substring(text.offsetByCodePoints(0, (int) start), text.offsetByCodePoints(0, (int) end))
                : "";
    }

    /** Implements {@code round()} of XPath 1.0 section 4.4. */
    static Object round(Context context, List<?> arguments) {
        return round(number(context, arguments, 0));
    }

    private static double round(double number) {
        double below = Math.floor(number);
        return Math.copySign(number - below >= 0.5 ? below + 1 : below, number);
    }

    /** Implements {@code current()} of RFC 7950 section 10.1.1. A filter's initial context node is the root. */
    static Object current(Context context, List<?> unused) {
        return List.of(
                context.getNavigator().getDocumentNode(context.getNodeSet().get(0)));
    }

    /** Implements {@code re-match()} of RFC 7950 section 10.2.1. */
    static Object reMatch(Context context, List<?> arguments) {
        WorkBudget budget = TreeNavigator.budget(context);
        if (arguments.get(1) instanceof PatternExpr compiled) {
            return compiled.matches(string(context, arguments, 0), budget);
        }
        String pattern = string(context, arguments, 1);
        budget.spend(PatternExpr.STEPS_PER_CHARACTER * pattern.length());
        return new PatternExpr(pattern).matches(string(context, arguments, 0), budget);
    }

    /**
     * Implements {@code bit-is-set()} of RFC 7950 section 10.6.1. Without a schema, the first node is assumed to hold
     * bit names that are separated by white space.
     */
    static Object bitIsSet(Context context, List<?> arguments) {
        String wanted = string(context, arguments, 1);
        for (StringTokenizer bits = new StringTokenizer(string(context, arguments, 0)); bits.hasMoreTokens(); ) {
            TreeNavigator.budget(context).spend(1);
            if (bits.nextToken().equals(wanted)) {
                return true;
            }
        }
        return false;
    }

    private static String string(Context context, List<?> arguments, int index) {
        return StringFunction.evaluate(arguments.get(index), context.getNavigator());
    }

    private static double number(Context context, List<?> arguments, int index) {
        return NumberFunction.evaluate(arguments.get(index), context.getNavigator());
    }
}
