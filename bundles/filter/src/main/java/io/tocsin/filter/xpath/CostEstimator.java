package io.tocsin.filter.xpath;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jaxen.expr.BinaryExpr;
import org.jaxen.expr.EqualityExpr;
import org.jaxen.expr.Expr;
import org.jaxen.expr.FilterExpr;
import org.jaxen.expr.FunctionCallExpr;
import org.jaxen.expr.PathExpr;
import org.jaxen.expr.Predicated;
import org.jaxen.expr.UnaryExpr;
import org.jaxen.saxpath.Axis;

/**
 * Decides from the shape of an expression whether it may visit the nodes of an event many times. If in doubt, it says
 * that it may.
 */
final class CostEstimator {
    /** The context nodes that a part of the expression is evaluated for. */
    private enum Contexts {
        ONE,
        /** There are many, but none of them is inside another. */
        DISJOINT,
        NESTED
    }

    private record Part(Expr expr, Contexts contexts) {}

    /** The parts that are yet to be examined. A chain of operators may be too long to examine by recursion. */
    private final Deque<Part> pending = new ArrayDeque<>();

    private CostEstimator() {}

    static boolean isSuperlinear(Expr expr) {
        CostEstimator estimator = new CostEstimator();
        estimator.enqueue(List.of(expr), Contexts.ONE);
        while (!estimator.pending.isEmpty()) {
            Part part = estimator.pending.pop();
            if (estimator.revisitsNodes(part.expr(), part.contexts())) {
                return true;
            }
        }
        return false;
    }

    private void enqueue(List<?> parts, Contexts contexts) {
        parts.forEach(part -> pending.push(new Part((Expr) part, contexts)));
    }

    private void enqueuePredicates(Predicated owner, Contexts contexts) {
        enqueue(PredicateBody.of(owner).stream().map(PredicateBody::expr).toList(), contexts);
    }

    private boolean revisitsNodes(Expr expr, Contexts contexts) {
        if (expr instanceof LocationPathExpression path) {
            return pathRevisitsNodes(path, contexts);
        } else if (expr instanceof BinaryExpr binary) {
            enqueue(List.of(binary.getLHS(), binary.getRHS()), contexts);
            return binary instanceof EqualityExpr
                    && XPathType.of(binary.getLHS()) == XPathType.NODE_SET
                    && XPathType.of(binary.getRHS()) == XPathType.NODE_SET;
        } else if (expr instanceof FunctionCallExpr call) {
            enqueue(call.getParameters(), contexts);
            return call.getFunctionName().equals("re-match")
                    || (call.getFunctionName().equals("current") && contexts != Contexts.ONE);
        } else if (expr instanceof UnionExpression union) {
            enqueue(union.operands(), contexts);
        } else if (expr instanceof UnaryExpr negated) {
            enqueue(List.of(negated.getExpr()), contexts);
        } else if (expr instanceof FilterExpr filter) {
            enqueue(List.of(filter.getExpr()), contexts);
            enqueuePredicates(filter, Contexts.NESTED);
        } else if (expr instanceof PathExpr path) {
            enqueue(List.of(path.getFilterExpr()), contexts);
            enqueue(List.of(path.getLocationPath()), Contexts.NESTED);
        }
        return false;
    }

    private boolean pathRevisitsNodes(LocationPathExpression path, Contexts start) {
        Contexts contexts = start == Contexts.ONE ? Contexts.DISJOINT : start;
        for (LocationPathExpression.ResolvedStep pathStep : path.resolvedSteps()) {
            int axis = pathStep.step().getAxis();
            boolean descends = axis == Axis.DESCENDANT || axis == Axis.DESCENDANT_OR_SELF;
            if (descends && contexts != Contexts.NESTED) {
                contexts = Contexts.NESTED;
            } else if (axis != Axis.CHILD && axis != Axis.ATTRIBUTE && axis != Axis.SELF) {
                return true;
            }
            enqueuePredicates(pathStep.step(), contexts);
        }
        return path.isAbsolute() && start != Contexts.ONE;
    }
}
