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
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.w3c.dom.Element;

/**
 * A compiled filter that runs within the configured limits. It turns every failure into a {@link RefusedException} or
 * into the result {@link FilterResult#UNDECIDED}.
 *
 * <p>That includes a stack overflow. Jaxen and the JDK's regular expressions recurse as deeply as their input requires,
 * and they hold no state that an overflow could damage.
 */
final class BoundedFilter implements CompiledFilter {
    private static final String TOO_DEEP = "it is too deeply nested or chained";
    private static final int MAX_CHEAP_LENGTH = 8 * 1024;

    private final Filter definition;
    private final Supplier<FilterLimits> limits;
    private final FilterProgram program;
    private final RequiredKeys requiredKeys;

    BoundedFilter(Filter definition, Supplier<FilterLimits> limits) {
        this.definition = definition;
        this.limits = limits;
        try {
            program = compile(definition, limits.get());
            requiredKeys = program.condition().requiredKeys(null);
        } catch (FilterException e) {
            RefusedException refusal = refusal(definition, String.valueOf(e.getMessage()));
            refusal.initCause(e.getCause());
            throw refusal;
        } catch (StackOverflowError e) {
            throw refusal(definition, TOO_DEEP);
        }
    }

    private static FilterProgram compile(Filter filter, FilterLimits limits) {
        String text = textOf(filter);
        if (text.length() > limits.size() || text.getBytes(StandardCharsets.UTF_8).length > limits.size()) {
            throw new FilterException(
                    "it is longer than the limit of " + UnitParser.formatSize(limits.size()) + configHint("max.size"));
        }
        return filter instanceof Filter.XPath xpath
                ? new XPathProgram(text, xpath.namespaces(), limits.depth())
                : new SubtreeProgram(text, limits.depth());
    }

    private static String textOf(Filter filter) {
        return filter instanceof Filter.XPath xpath ? xpath.expression() : ((Filter.Subtree) filter).xml();
    }

    private static String configHint(String key) {
        return " (" + key + " in " + FilteringConfig.PID + ".cfg)";
    }

    private static RefusedException refusal(Filter filter, String problem) {
        String language = filter instanceof Filter.XPath ? "XPath" : "subtree";
        return new RefusedException(
                RefusedException.Reason.INVALID_FILTER,
                language + " filter " + Texts.quote(textOf(filter)) + ": " + problem);
    }

    RequiredKeys requiredKeys() {
        return requiredKeys;
    }

    @Override
    public Filter definition() {
        return definition;
    }

    @Override
    public boolean isCostly() {
        return program.isSuperlinear() || textOf(definition).length() > MAX_CHEAP_LENGTH;
    }

    @Override
    public FilterResult test(FilterInput candidate) {
        ParsedEvent event = (ParsedEvent) candidate;
        TreeNode root = event.root();
        if (root == null) {
            return FilterResult.UNDECIDED;
        }
        try {
            return program.condition().isTrueFor(root, event.newBudget()) ? FilterResult.PASS : FilterResult.DROP;
        } catch (WorkBudget.ExhaustedException | FilterException | StackOverflowError e) {
            return FilterResult.UNDECIDED;
        }
    }

    @Override
    public Optional<String> stringValue(FilterInput candidate) {
        ParsedEvent event = (ParsedEvent) candidate;
        TreeNode root = event.root();
        if (root == null || !(program instanceof XPathProgram xpath)) {
            return Optional.empty();
        }
        try {
            return Optional.of(xpath.stringValue(root, event.newBudget()));
        } catch (WorkBudget.ExhaustedException | FilterException | StackOverflowError e) {
            return Optional.empty();
        }
    }

    @Override
    public Element select(Element data, Function<Element, List<String>> keys) {
        NodeSelection selection = new NodeSelection(data);
        try {
            program.select(selection, limits.get().budgetFor(selection.size()));
        } catch (WorkBudget.ExhaustedException e) {
            throw refusal(definition, "it takes more work on this data than the limit allows" + configHint("max.work"));
        } catch (FilterException e) {
            throw refusal(definition, String.valueOf(e.getMessage()));
        } catch (StackOverflowError e) {
            throw refusal(definition, TOO_DEEP);
        }
        return selection.copy(keys);
    }
}
