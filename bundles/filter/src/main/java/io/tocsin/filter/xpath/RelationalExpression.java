package io.tocsin.filter.xpath;

import java.util.List;
import org.jaxen.Context;
import org.jaxen.JaxenException;
import org.jaxen.expr.Expr;
import org.jaxen.expr.RelationalExpr;
import org.jaxen.function.NumberFunction;

/**
 * {@code <} and its kin, as in XPath 1.0 section 3.4. It stands in for Jaxen's, which takes -0 for less than 0, and
 * swaps a node-set with a boolean on its right.
 */
@SuppressWarnings("serial")
record RelationalExpression(Expr left, String operator, Expr right) implements RelationalExpr {
    @Override
    public Expr getLHS() {
        return left;
    }

    @Override
    public Expr getRHS() {
        return right;
    }

    @Override
    public String getOperator() {
        return operator;
    }

    @Override
    public String getText() {
        return "(" + left.getText() + " " + operator + " " + right.getText() + ")";
    }

    @Override
    @SuppressWarnings("deprecation")
    public Expr simplify() {
        return new RelationalExpression(left.simplify(), operator, right.simplify());
    }

    @Override
    public Boolean evaluate(Context context) throws JaxenException {
        boolean less = operator.startsWith("<");
        Object lower = (less ? left : right).evaluate(context);
        Object upper = (less ? right : left).evaluate(context);
        double least = extreme(lower, upper, -1, context);
        double most = extreme(upper, lower, 1, context);
        return operator.endsWith("=") ? least <= most : least < most;
    }

    /** Some pair of nodes is in order if the least of one side and the greatest of the other are. */
    private static double extreme(Object value, Object other, int direction, Context context) {
        if (!(value instanceof List<?> nodes)) {
            return NumberFunction.evaluate(value, context.getNavigator());
        }
        if (other instanceof Boolean) {
            return nodes.isEmpty() ? 0 : 1;
        }
        double extreme = Double.NaN;
        for (Object node : nodes) {
            double number = NumberFunction.evaluate(node, context.getNavigator());
            if (Double.isNaN(extreme) || direction * number > direction * extreme) {
                extreme = number;
            }
        }
        return extreme;
    }
}
