package io.tocsin.filter.xpath;

import java.util.List;
import org.jaxen.Context;
import org.jaxen.JaxenException;
import org.jaxen.expr.Expr;
import org.jaxen.expr.Predicate;
import org.jaxen.expr.Predicated;

/**
 * The expression between square brackets. Operators visit no node, so nothing else charges the budget for them. They
 * are charged here because a predicate is the only part of a filter that is evaluated more than once.
 *
 * @param cost the steps that one evaluation takes, not counting its paths and functions
 * @param positional whether the result depends on the context position or size
 */
@SuppressWarnings("serial")
record PredicateBody(Expr expr, long cost, boolean positional) implements Expr {
    static List<PredicateBody> of(Predicated owner) {
        List<?> predicates = owner.getPredicates();
        return predicates.stream()
                .map(predicate -> (PredicateBody) ((Predicate) predicate).getExpr())
                .toList();
    }

    @Override
    public String getText() {
        return expr.getText();
    }

    @Override
    @SuppressWarnings("deprecation") // Jaxen still calls this, to remove wrappers that hide the shape.
    public Expr simplify() {
        return new PredicateBody(expr.simplify(), cost, positional);
    }

    @Override
    public Object evaluate(Context context) throws JaxenException {
        TreeNavigator.budget(context).spend(cost);
        return expr.evaluate(context);
    }
}
