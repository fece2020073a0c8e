package io.tocsin.filter;

import io.tocsin.api.Filter;
import io.tocsin.api.RefusedException;
import io.tocsin.config.UnitParser;
import io.tocsin.filter.match.FilterException;
import io.tocsin.filter.match.FilterProgram;
import io.tocsin.filter.match.RequiredKeys;
import io.tocsin.filter.subtree.SubtreeProgram;
import io.tocsin.filter.tree.NodeSelection;
import io.tocsin.filter.tree.TreeNode;
import io.tocsin.filter.tree.WorkBudget;
import io.tocsin.filter.xpath.XPathProgram;
import io.tocsin.internal.filter.CompiledFilter;
import io.tocsin.internal.filter.FilterInput;
import io.tocsin.internal.filter.FilterResult;
import io.tocsin.internal.text.Texts;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.w3c.dom.Element;

/**
 * A program within the limits, whose faults become refusals and verdicts. A stack overflow is one of those: Jaxen and
 * the JDK's regular expressions recurse as deep as their input leads them, and hold no state that it could damage.
 */
final class BoundedFilter implements CompiledFilter {
    private static final String TOO_DEEP = "it is too deeply nested or chained";
    private static final int LONGEST_CHEAP = 8 * 1024;

    private final Filter definition;
    private final Supplier<FilterLimits> limits;
    private final FilterProgram program;
    private final RequiredKeys needs;

    BoundedFilter(Filter definition, Supplier<FilterLimits> limits) {
        this.definition = definition;
        this.limits = limits;
        try {
            program = compile(definition, limits.get());
            needs = program.condition().needs(null);
        } catch (FilterException e) {
            throw refusal(definition, String.valueOf(e.getMessage()));
        } catch (StackOverflowError e) {
            throw refusal(definition, TOO_DEEP);
        }
    }

    private static FilterProgram compile(Filter filter, FilterLimits limits) {
        String text = textOf(filter);
        if (text.length() > limits.size() || text.getBytes(StandardCharsets.UTF_8).length > limits.size()) {
            throw new FilterException(
                    "it is longer than the limit of " + UnitParser.formatSize(limits.size()) + setBy("max.size"));
        }
        return filter instanceof Filter.XPath xpath
                ? new XPathProgram(text, xpath.namespaces(), limits.depth())
                : new SubtreeProgram(text, limits.depth());
    }

    private static String textOf(Filter filter) {
        return filter instanceof Filter.XPath xpath ? xpath.expression() : ((Filter.Subtree) filter).xml();
    }

    private static String setBy(String key) {
        return " (" + key + " in " + FilteringConfig.PID + ".cfg)";
    }

    private static RefusedException refusal(Filter filter, String what) {
        String language = filter instanceof Filter.XPath ? "XPath" : "subtree";
        return new RefusedException(
                RefusedException.Reason.INVALID_FILTER,
                language + " filter " + Texts.quote(textOf(filter)) + ": " + what);
    }

    RequiredKeys needs() {
        return needs;
    }

    @Override
    public Filter definition() {
        return definition;
    }

    @Override
    public boolean isCostly() {
        return program.isSuperlinear() || textOf(definition).length() > LONGEST_CHEAP;
    }

    @Override
    public FilterResult test(FilterInput candidate) {
        ParsedEvent event = (ParsedEvent) candidate;
        TreeNode root = event.root();
        if (root == null) {
            return FilterResult.UNDECIDED;
        }
        try {
            return program.condition().holds(root, event.allowance()) ? FilterResult.PASS : FilterResult.DROP;
        } catch (WorkBudget.Exhausted | FilterException | StackOverflowError e) {
            return FilterResult.UNDECIDED;
        }
    }

    @Override
    public Element select(Element data, Function<Element, List<String>> keys) {
        NodeSelection selection = new NodeSelection(data);
        try {
            program.select(selection, limits.get().workFor(selection.size()));
        } catch (WorkBudget.Exhausted e) {
            throw refusal(definition, "it takes more work on this data than the limit allows" + setBy("max.work"));
        } catch (FilterException e) {
            throw refusal(definition, String.valueOf(e.getMessage()));
        } catch (StackOverflowError e) {
            throw refusal(definition, TOO_DEEP);
        }
        return selection.copy(keys);
    }
}
