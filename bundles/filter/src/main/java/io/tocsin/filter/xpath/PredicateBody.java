package io.tocsin.filter.xpath;

import java.util.List;
import org.jaxen.Context;
import org.jaxen.JaxenException;
import org.jaxen.expr.Expr;
import org.jaxen.expr.Predicate;
import org.jaxen.expr.Predicated;

/**
 * What stands in square brackets. Only this runs more than once, so this pays for operators, which touch no node.
 *
 * @param cost the steps that one evaluation takes, apart from its paths and functions
 * @param positional whether the outcome depends on the context position or size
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
    @SuppressWarnings("deprecation") // Jaxen still calls it, and it takes the wrappers off that hide a shape.
    public Expr simplify() {
        return new PredicateBody(expr.simplify(), cost, positional);
    }

    @Override
    public Object evaluate(Context context) throws JaxenException {
        TreeNavigator.work(context).spend(cost);
        return expr.evaluate(context);
    }
}
