package io.tocsin.filter.xpath;

import io.tocsin.filter.match.NameMatcher;
import io.tocsin.filter.match.NodeCondition;
import io.tocsin.filter.match.NodeCondition.SearchAxis;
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
 * Compiles the common shapes of XPath expression into conditions, which build no node-sets and which the index
 * understands. These shapes are {@code and}, {@code or}, {@code |}, downward paths, and the comparison of such a path
 * with a constant. Any other part of an expression becomes a {@link JaxenCondition} in its place.
 */
final class FastPathCompiler {
    /** Bounds the recursion over conditions, since a path may have thousands of steps. */
    private static final int MAX_NESTING = 48;

    private FastPathCompiler() {}

    /** Returns a condition that is true for the root if the expression, converted to a boolean, is true. */
    static NodeCondition of(Expr expr) {
        return of(expr, true, 0);
    }

    private static NodeCondition of(Expr expr, boolean atRoot, int nesting) {
        NodeCondition compiled = nesting < MAX_NESTING ? compileCommonShape(expr, atRoot, nesting + 1) : null;
        return compiled != null ? compiled : new JaxenCondition(expr);
    }

    private static @Nullable NodeCondition compileCommonShape(Expr expr, boolean atRoot, int nesting) {
        if (expr instanceof LogicalExpr logical) {
            List<NodeCondition> parts = compileAll(operands(logical), atRoot, nesting);
            return logical.getOperator().equals("and") ? NodeCondition.all(parts) : NodeCondition.any(parts);
        }
        if (expr instanceof UnionExpression union) {
            return NodeCondition.any(compileAll(union.operands(), atRoot, nesting));
        }
        if (expr instanceof EqualityExpr equality && equality.getOperator().equals("=")) {
            NodeCondition right = equalTo(equality.getRHS());
            NodeCondition value = right != null ? right : equalTo(equality.getLHS());
            Expr other = right != null ? equality.getLHS() : equality.getRHS();
            return value != null && other instanceof LocationPathExpression path
                    ? compilePath(path, value, atRoot, nesting)
                    : null;
        }
        return expr instanceof LocationPathExpression path
                ? compilePath(path, NodeCondition.always(), atRoot, nesting)
                : null;
    }

    private static List<NodeCondition> compileAll(List<Expr> operands, boolean atRoot, int nesting) {
        return operands.stream().map(operand -> of(operand, atRoot, nesting)).toList();
    }

    private static List<Expr> operands(BinaryExpr chain) {
        Deque<Expr> operands = new ArrayDeque<>();
        Expr rest = chain;
        while (rest instanceof BinaryExpr binary && binary.getOperator().equals(chain.getOperator())) {
            operands.push(binary.getRHS());
            rest = binary.getLHS();
        }
        operands.push(rest);
        return List.copyOf(operands);
    }

    private static @Nullable NodeCondition equalTo(Expr constant) {
        if (constant instanceof NumberExpr number) {
            return new NodeCondition.NumberEquals(number.getNumber().doubleValue());
        }
        return constant instanceof LiteralExpr literal ? new NodeCondition.TextEquals(literal.getLiteral()) : null;
    }

    /**
     * Returns a condition that is true if the path leads to a node that meets {@code targetCondition}, or null if the
     * path is not a plain downward one.
     */
    private static @Nullable NodeCondition compilePath(
            LocationPathExpression path, NodeCondition targetCondition, boolean atRoot, int nesting) {
        List<LocationPathExpression.ResolvedStep> resolvedSteps = path.resolvedSteps();
        int deepest = nesting + resolvedSteps.size();
        if ((path.isAbsolute() && !atRoot) || deepest > MAX_NESTING || !isPlain(resolvedSteps)) {
            return null;
        }
        NodeCondition rest = targetCondition;
        for (int i = resolvedSteps.size() - 1; i >= 0; i--) {
            LocationPathExpression.ResolvedStep pathStep = resolvedSteps.get(i);
            List<NodeCondition> parts = new ArrayList<>();
            for (PredicateBody body : PredicateBody.of(pathStep.step())) {
                parts.add(new BudgetedPredicate(of(body.expr(), false, deepest), body.cost()));
            }
            parts.add(rest);
            rest = NodeCondition.all(parts);
            NameMatcher name = pathStep.name();
            if (name != null) {
                rest = new NodeCondition.HasNode(searchAxis(resolvedSteps, i), name, rest);
            }
        }
        return rest;
    }

    private static SearchAxis searchAxis(List<LocationPathExpression.ResolvedStep> resolvedSteps, int i) {
        int axis = resolvedSteps.get(i).step().getAxis();
        if (axis == Axis.ATTRIBUTE) {
            return SearchAxis.ATTRIBUTES;
        }
        return axis == Axis.DESCENDANT || isDoubleSlash(resolvedSteps, i - 1)
                ? SearchAxis.DESCENDANTS
                : SearchAxis.CHILDREN;
    }

    private static boolean isPlain(List<LocationPathExpression.ResolvedStep> resolvedSteps) {
        for (int i = 0; i < resolvedSteps.size(); i++) {
            Step step = resolvedSteps.get(i).step();
            int axis = step.getAxis();
            boolean plain = resolvedSteps.get(i).name() != null
                    ? axis == Axis.CHILD || axis == Axis.DESCENDANT || axis == Axis.ATTRIBUTE
                    : (step instanceof AllNodeStep && axis == Axis.SELF) || isDoubleSlash(resolvedSteps, i);
            if (!plain || PredicateBody.of(step).stream().anyMatch(PredicateBody::positional)) {
                return false;
            }
        }
        return true;
    }

    /** Returns whether a step is the {@code //} of {@code //name}. */
    private static boolean isDoubleSlash(List<LocationPathExpression.ResolvedStep> resolvedSteps, int i) {
        if (i < 0 || i + 1 == resolvedSteps.size()) {
            return false;
        }
        LocationPathExpression.ResolvedStep next = resolvedSteps.get(i + 1);
        return resolvedSteps.get(i).step() instanceof AllNodeStep step
                && step.getAxis() == Axis.DESCENDANT_OR_SELF
                && step.getPredicates().isEmpty()
                && next.name() != null
                && next.step().getAxis() == Axis.CHILD;
    }

    /** A predicate that spends as much of the budget as it would if Jaxen evaluated it. */
    private record BudgetedPredicate(NodeCondition inner, long cost) implements NodeCondition {
        @Override
        public boolean isTrueFor(TreeNode node, WorkBudget budget) {
            budget.spend(cost);
            return inner.isTrueFor(node, budget);
        }

        @Override
        public RequiredKeys requiredKeys(@Nullable String owner) {
            return inner.requiredKeys(owner);
        }
    }
}
