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

/** Judges by its shape whether an expression may visit the nodes of an event many times over. It errs towards yes. */
final class CostEstimator {
    /** How many context nodes a part is evaluated for. */
    private enum Contexts {
        ONE,
        /** Many, none of them inside another. */
        APART,
        NESTED
    }

    private record Part(Expr expr, Contexts contexts) {}

    /** A chain of operators may be too long for recursion. */
    private final Deque<Part> pending = new ArrayDeque<>();

    private CostEstimator() {}

    static boolean isSuperlinear(Expr expr) {
        CostEstimator growth = new CostEstimator();
        growth.later(List.of(expr), Contexts.ONE);
        while (!growth.pending.isEmpty()) {
            Part part = growth.pending.pop();
            if (growth.repeats(part.expr(), part.contexts())) {
                return true;
            }
        }
        return false;
    }

    private void later(List<?> parts, Contexts contexts) {
        parts.forEach(part -> pending.push(new Part((Expr) part, contexts)));
    }

    private void predicates(Predicated owner, Contexts contexts) {
        later(PredicateBody.of(owner).stream().map(PredicateBody::expr).toList(), contexts);
    }

    private boolean repeats(Expr expr, Contexts contexts) {
        if (expr instanceof LocationPathExpression path) {
            return repeatsAlong(path, contexts);
        } else if (expr instanceof BinaryExpr binary) {
            later(List.of(binary.getLHS(), binary.getRHS()), contexts);
            return binary instanceof EqualityExpr
                    && XPathType.of(binary.getLHS()) == XPathType.NODE_SET
                    && XPathType.of(binary.getRHS()) == XPathType.NODE_SET;
        } else if (expr instanceof FunctionCallExpr call) {
            later(call.getParameters(), contexts);
            return call.getFunctionName().equals("re-match")
                    || (call.getFunctionName().equals("current") && contexts != Contexts.ONE);
        } else if (expr instanceof UnionExpression union) {
            later(union.operands(), contexts);
        } else if (expr instanceof UnaryExpr negated) {
            later(List.of(negated.getExpr()), contexts);
        } else if (expr instanceof FilterExpr filter) {
            later(List.of(filter.getExpr()), contexts);
            predicates(filter, Contexts.NESTED);
        } else if (expr instanceof PathExpr path) {
            later(List.of(path.getFilterExpr()), contexts);
            later(List.of(path.getLocationPath()), Contexts.NESTED);
        }
        return false;
    }

    private boolean repeatsAlong(LocationPathExpression path, Contexts start) {
        Contexts contexts = start == Contexts.ONE ? Contexts.APART : start;
        for (LocationPathExpression.Leg leg : path.legs()) {
            int axis = leg.step().getAxis();
            boolean descends = axis == Axis.DESCENDANT || axis == Axis.DESCENDANT_OR_SELF;
            if (descends && contexts != Contexts.NESTED) {
                contexts = Contexts.NESTED;
            } else if (axis != Axis.CHILD && axis != Axis.ATTRIBUTE && axis != Axis.SELF) {
                return true;
            }
            predicates(leg.step(), contexts);
        }
        return path.isAbsolute() && start != Contexts.ONE;
    }
}
