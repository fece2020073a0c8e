package io.tocsin.filter.xpath;

import io.tocsin.filter.match.NameMatcher;
import io.tocsin.filter.tree.TreeNode;
import io.tocsin.filter.tree.WorkBudget;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jaxen.Context;
import org.jaxen.ContextSupport;
import org.jaxen.JaxenException;
import org.jaxen.expr.Expr;
import org.jaxen.expr.LocationPath;
import org.jaxen.expr.NameStep;
import org.jaxen.expr.Predicate;
import org.jaxen.expr.Step;
import org.jaxen.saxpath.Axis;
import org.jspecify.annotations.Nullable;

/**
 * A location path that replaces Jaxen's own. Jaxen's takes quadratic time to sort siblings, and miscounts positions
 * when a {@code node()} or {@code text()} step reaches one node from two others.
 */
@SuppressWarnings("serial")
final class LocationPathExpression implements LocationPath {
    /** One of Jaxen's steps together with its name test, if it has one, whose prefix has been resolved. */
    record ResolvedStep(Step step, @Nullable NameMatcher name) {}

    private final boolean absolute;
    private final Map<String, String> namespaces;
    private final List<ResolvedStep> resolvedSteps = new ArrayList<>();

    LocationPathExpression(boolean absolute, Map<String, String> namespaces) {
        this.absolute = absolute;
        this.namespaces = namespaces;
    }

    List<ResolvedStep> resolvedSteps() {
        return resolvedSteps;
    }

    @Override
    public void addStep(Step step) {
        resolvedSteps.add(new ResolvedStep(step, step instanceof NameStep named ? nameOf(named) : null));
    }

    private NameMatcher nameOf(NameStep step) {
        String local = step.getLocalName().equals("*") ? null : step.getLocalName();
        if (step.getPrefix().isEmpty()) {
            return new NameMatcher(local == null ? null : "", local);
        }
        return new NameMatcher(namespaces.get(step.getPrefix()), local);
    }

    @Override
    public List<Step> getSteps() {
        return resolvedSteps.stream().map(ResolvedStep::step).toList();
    }

    @Override
    public boolean isAbsolute() {
        return absolute;
    }

    @Override
    public String getText() {
        return getSteps().stream().map(Step::getText).collect(Collectors.joining("/", absolute ? "/" : "", ""));
    }

    @Override
    @SuppressWarnings("deprecation") // Jaxen still calls this, to remove wrappers that hide the shape.
    public Expr simplify() {
        getSteps().forEach(Step::simplify);
        return this;
    }

    @Override
    public List<TreeNode> evaluate(Context context) throws JaxenException {
        WorkBudget budget = TreeNavigator.budget(context);
        List<TreeNode> nodes = NodeSets.of(context.getNodeSet());
        if (absolute) {
            nodes = List.of((TreeNode) context.getNavigator().getDocumentNode(nodes.get(0)));
        }
        for (int i = 0; i < resolvedSteps.size() && !nodes.isEmpty(); i++) {
            List<TreeNode> reached = new ArrayList<>();
            for (TreeNode from : nodes) {
                reached.addAll(evaluateStep(resolvedSteps.get(i), from, context.getContextSupport(), budget));
            }
            nodes = NodeSets.inOrder(reached, budget);
        }
        return nodes;
    }

    private static List<TreeNode> evaluateStep(
            ResolvedStep pathStep, TreeNode from, ContextSupport support, WorkBudget budget) throws JaxenException {
        Step step = pathStep.step();
        TreeNode.Kind principalKind = switch (step.getAxis()) {
            case Axis.ATTRIBUTE -> TreeNode.Kind.ATTRIBUTE;
            case Axis.NAMESPACE -> TreeNode.Kind.NAMESPACE;
            default -> TreeNode.Kind.ELEMENT;
        };
        NameMatcher name = pathStep.name();
        List<TreeNode> nodes = new ArrayList<>();
        budget.spend(1);
        for (Iterator<?> axis = step.axisIterator(from, support); axis.hasNext(); ) {
            TreeNode node = (TreeNode) axis.next();
            budget.spend(1);
            if (name == null ? step.matches(node, support) : node.kind() == principalKind && name.matches(node)) {
                nodes.add(node);
            }
        }
        for (int i = 0; i < step.getPredicates().size() && !nodes.isEmpty(); i++) {
            Predicate predicate = (Predicate) step.getPredicates().get(i);
            nodes = NodeSets.of(step.getPredicateSet().applyPredicate(predicate, nodes, support));
        }
        return nodes;
    }
}
