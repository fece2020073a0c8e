package io.tocsin.filter;

import io.tocsin.api.Filter;
import io.tocsin.api.RefusedException;
import io.tocsin.config.Quantities;
import io.tocsin.filter.match.FilterFault;
import io.tocsin.filter.match.Needs;
import io.tocsin.filter.match.Program;
import io.tocsin.filter.subtree.SubtreeProgram;
import io.tocsin.filter.tree.Node;
import io.tocsin.filter.tree.Selection;
import io.tocsin.filter.tree.Work;
import io.tocsin.filter.xpath.XPathProgram;
import io.tocsin.internal.filter.Candidate;
import io.tocsin.internal.filter.CompiledFilter;
import io.tocsin.internal.filter.Verdict;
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
final class CheckedFilter implements CompiledFilter {
    private static final String TOO_DEEP = "it is too deeply nested or chained";
    private static final int LONGEST_CHEAP = 8 * 1024;

    private final Filter definition;
    private final Supplier<Limits> limits;
    private final Program program;
    private final Needs needs;

    CheckedFilter(Filter definition, Supplier<Limits> limits) {
        this.definition = definition;
        this.limits = limits;
        try {
            program = compile(definition, limits.get());
            needs = program.condition().needs(null);
        } catch (FilterFault e) {
            throw refusal(definition, String.valueOf(e.getMessage()));
        } catch (StackOverflowError e) {
            throw refusal(definition, TOO_DEEP);
        }
    }

    private static Program compile(Filter filter, Limits limits) {
        String text = textOf(filter);
        if (text.length() > limits.size() || text.getBytes(StandardCharsets.UTF_8).length > limits.size()) {
            throw new FilterFault(
                    "it is longer than the limit of " + Quantities.formatSize(limits.size()) + setBy("max.size"));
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

    Needs needs() {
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
    public Verdict test(Candidate candidate) {
        ParsedEvent event = (ParsedEvent) candidate;
        Node root = event.root();
        if (root == null) {
            return Verdict.UNDECIDED;
        }
        try {
            return program.condition().holds(root, event.allowance()) ? Verdict.PASS : Verdict.DROP;
        } catch (Work.Exhausted | FilterFault | StackOverflowError e) {
            return Verdict.UNDECIDED;
        }
    }

    @Override
    public Element select(Element data, Function<Element, List<String>> keys) {
        Selection selection = new Selection(data);
        try {
            program.select(selection, limits.get().workFor(selection.size()));
        } catch (Work.Exhausted e) {
            throw refusal(definition, "it takes more work on this data than the limit allows" + setBy("max.work"));
        } catch (FilterFault e) {
            throw refusal(definition, String.valueOf(e.getMessage()));
        } catch (StackOverflowError e) {
            throw refusal(definition, TOO_DEEP);
        }
        return selection.copy(keys);
    }
}
