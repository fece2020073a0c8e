package io.tocsin.filter.xpath;

import io.tocsin.filter.match.NameTestTest;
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
 * A location path. It stands in for Jaxen's, which takes quadratic time to sort siblings, and miscounts positions in a
 * {@code node()} or {@code text()} step that reaches one node from two.
 */
@SuppressWarnings("serial")
final class LocationPathExpression implements LocationPath {
    /** One of Jaxen's steps, and its name test, if it has one, with the prefix resolved. */
    record Leg(Step step, @Nullable NameTestTest name) {}

    private final boolean absolute;
    private final Map<String, String> namespaces;
    private final List<Leg> legs = new ArrayList<>();

    LocationPathExpression(boolean absolute, Map<String, String> namespaces) {
        this.absolute = absolute;
        this.namespaces = namespaces;
    }

    List<Leg> legs() {
        return legs;
    }

    @Override
    public void addStep(Step step) {
        legs.add(new Leg(step, step instanceof NameStep named ? nameOf(named) : null));
    }

    private NameTestTest nameOf(NameStep step) {
        String local = step.getLocalName().equals("*") ? null : step.getLocalName();
        if (step.getPrefix().isEmpty()) {
            return new NameTestTest(local == null ? null : "", local);
        }
        return new NameTestTest(namespaces.get(step.getPrefix()), local);
    }

    @Override
    public List<Step> getSteps() {
        return legs.stream().map(Leg::step).toList();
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
    @SuppressWarnings("deprecation") // Jaxen still calls it, and it takes the wrappers off that hide a shape.
    public Expr simplify() {
        getSteps().forEach(Step::simplify);
        return this;
    }

    @Override
    public List<TreeNode> evaluate(Context context) throws JaxenException {
        WorkBudget work = TreeNavigator.work(context);
        List<TreeNode> nodes = NodeSets.of(context.getNodeSet());
        if (absolute) {
            nodes = List.of((TreeNode) context.getNavigator().getDocumentNode(nodes.get(0)));
        }
        for (int i = 0; i < legs.size() && !nodes.isEmpty(); i++) {
            List<TreeNode> reached = new ArrayList<>();
            for (TreeNode from : nodes) {
                reached.addAll(follow(legs.get(i), from, context.getContextSupport(), work));
            }
            nodes = NodeSets.inOrder(reached, work);
        }
        return nodes;
    }

    private static List<TreeNode> follow(Leg leg, TreeNode from, ContextSupport support, WorkBudget work)
            throws JaxenException {
        Step step = leg.step();
        TreeNode.Kind principal = switch (step.getAxis()) {
            case Axis.ATTRIBUTE -> TreeNode.Kind.ATTRIBUTE;
            case Axis.NAMESPACE -> TreeNode.Kind.NAMESPACE;
            default -> TreeNode.Kind.ELEMENT;
        };
        NameTestTest name = leg.name();
        List<TreeNode> nodes = new ArrayList<>();
        work.spend(1);
        for (Iterator<?> axis = step.axisIterator(from, support); axis.hasNext(); ) {
            TreeNode node = (TreeNode) axis.next();
            work.spend(1);
            if (name == null ? step.matches(node, support) : node.kind() == principal && name.matches(node)) {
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
