package io.tocsin.filter.xpath;

import io.tocsin.filter.match.NameTestTest;
import io.tocsin.filter.match.NodeCondition;
import io.tocsin.filter.match.NodeCondition.Among;
import io.tocsin.filter.match.RequiredKeys;
import io.tocsin.filter.tree.TreeNode;
import io.tocsin.filter.tree.WorkBudget;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jaxen.expr.AllNodeStep;
import org.jaxen.expr.BinaryExpr;
import org.jaxen.expr.EqualityExpr;
import org.jaxen.expr.Expr;
import org.jaxen.expr.LiteralExpr;
import org.jaxen.expr.LogicalExpr;
import org.jaxen.expr.NumberExpr;
import org.jaxen.expr.Step;
import org.jaxen.saxpath.Axis;
import org.jspecify.annotations.Nullable;

/**
 * The fast path. Turns the common shapes of expression into conditions, which build no node-sets and which the index
 * understands: {@code and}, {@code or}, {@code |}, downward paths, and their equality with a constant. Any other part
 * becomes {@link JaxenCondition} where it stands.
 */
final class FastPathCompiler {
    /** Conditions are walked recursively, and a path may have thousands of steps. */
    private static final int MAX_NESTING = 48;

    private FastPathCompiler() {}

    /** Holds of the root where the expression, converted to a boolean, is true. */
    static NodeCondition of(Expr expr) {
        return of(expr, true, 0);
    }

    private static NodeCondition of(Expr expr, boolean atRoot, int nesting) {
        NodeCondition shape = nesting < MAX_NESTING ? shape(expr, atRoot, nesting + 1) : null;
        return shape != null ? shape : new JaxenCondition(expr);
    }

    private static @Nullable NodeCondition shape(Expr expr, boolean atRoot, int nesting) {
        if (expr instanceof LogicalExpr logical) {
            List<NodeCondition> parts = each(operands(logical), atRoot, nesting);
            return logical.getOperator().equals("and") ? NodeCondition.all(parts) : NodeCondition.any(parts);
        }
        if (expr instanceof UnionExpression union) {
            return NodeCondition.any(each(union.operands(), atRoot, nesting));
        }
        if (expr instanceof EqualityExpr equality && equality.getOperator().equals("=")) {
            NodeCondition right = equalTo(equality.getRHS());
            NodeCondition value = right != null ? right : equalTo(equality.getLHS());
            Expr other = right != null ? equality.getLHS() : equality.getRHS();
            return value != null && other instanceof LocationPathExpression path
                    ? along(path, value, atRoot, nesting)
                    : null;
        }
        return expr instanceof LocationPathExpression path
                ? along(path, NodeCondition.always(), atRoot, nesting)
                : null;
    }

    private static List<NodeCondition> each(List<Expr> operands, boolean atRoot, int nesting) {
        return operands.stream().map(operand -> of(operand, atRoot, nesting)).toList();
    }

    private static List<Expr> operands(BinaryExpr chain) {
        Deque<Expr> operands = new ArrayDeque<>();
        Expr rest = chain;
        while (rest instanceof BinaryExpr link && link.getOperator().equals(chain.getOperator())) {
            operands.push(link.getRHS());
            rest = link.getLHS();
        }
        operands.push(rest);
        return List.copyOf(operands);
    }

    private static @Nullable NodeCondition equalTo(Expr constant) {
        if (constant instanceof NumberExpr number) {
            return new NodeCondition.NumberIs(number.getNumber().doubleValue());
        }
        return constant instanceof LiteralExpr literal ? new NodeCondition.TextIs(literal.getLiteral()) : null;
    }

    /** Holds where the path leads to a node of which {@code last} holds; null if the path is not a plain one. */
    private static @Nullable NodeCondition along(
            LocationPathExpression path, NodeCondition last, boolean atRoot, int nesting) {
        List<LocationPathExpression.Leg> legs = path.legs();
        int deepest = nesting + legs.size();
        if ((path.isAbsolute() && !atRoot) || deepest > MAX_NESTING || !isPlain(legs)) {
            return null;
        }
        NodeCondition rest = last;
        for (int i = legs.size() - 1; i >= 0; i--) {
            LocationPathExpression.Leg leg = legs.get(i);
            List<NodeCondition> parts = new ArrayList<>();
            for (PredicateBody body : PredicateBody.of(leg.step())) {
                parts.add(new Charged(of(body.expr(), false, deepest), body.cost()));
            }
            parts.add(rest);
            rest = NodeCondition.all(parts);
            NameTestTest name = leg.name();
            if (name != null) {
                rest = new NodeCondition.Has(among(legs, i), name, rest);
            }
        }
        return rest;
    }

    private static Among among(List<LocationPathExpression.Leg> legs, int i) {
        int axis = legs.get(i).step().getAxis();
        if (axis == Axis.ATTRIBUTE) {
            return Among.ATTRIBUTES;
        }
        return axis == Axis.DESCENDANT || isDoubleSlash(legs, i - 1) ? Among.DESCENDANTS : Among.CHILDREN;
    }

    private static boolean isPlain(List<LocationPathExpression.Leg> legs) {
        for (int i = 0; i < legs.size(); i++) {
            Step step = legs.get(i).step();
            int axis = step.getAxis();
            boolean plain = legs.get(i).name() != null
                    ? axis == Axis.CHILD || axis == Axis.DESCENDANT || axis == Axis.ATTRIBUTE
                    : (step instanceof AllNodeStep && axis == Axis.SELF) || isDoubleSlash(legs, i);
            if (!plain || PredicateBody.of(step).stream().anyMatch(PredicateBody::positional)) {
                return false;
            }
        }
        return true;
    }

    /** Whether a step is the {@code //} of {@code //name}. */
    private static boolean isDoubleSlash(List<LocationPathExpression.Leg> legs, int i) {
        if (i < 0 || i + 1 == legs.size()) {
            return false;
        }
        LocationPathExpression.Leg next = legs.get(i + 1);
        return legs.get(i).step() instanceof AllNodeStep step
                && step.getAxis() == Axis.DESCENDANT_OR_SELF
                && step.getPredicates().isEmpty()
                && next.name() != null
                && next.step().getAxis() == Axis.CHILD;
    }

    /** A predicate that pays as it would on the general path. */
    private record Charged(NodeCondition inner, long cost) implements NodeCondition {
        @Override
        public boolean holds(TreeNode node, WorkBudget work) {
            work.spend(cost);
            return inner.holds(node, work);
        }

        @Override
        public RequiredKeys needs(@Nullable String owner) {
            return inner.needs(owner);
        }
    }
}
