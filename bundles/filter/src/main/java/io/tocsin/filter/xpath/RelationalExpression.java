package io.tocsin.filter.xpath;

import java.util.List;
import org.jaxen.Context;
import org.jaxen.JaxenException;
import org.jaxen.expr.Expr;
import org.jaxen.expr.RelationalExpr;
import org.jaxen.function.NumberFunction;

/**
 * A comparison by {@code <}, {@code <=}, {@code >} or {@code >=} (XPath 1.0 section 3.4). It replaces Jaxen's, which
 * treats -0 as less than 0, and swaps the operands when a node-set has a boolean on its right.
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
        boolean isLessThan = operator.startsWith("<");
        Object lower = (isLessThan ? left : right).evaluate(context);
        Object upper = (isLessThan ? right : left).evaluate(context);
        double minimum = extreme(lower, upper, -1, context);
        double maximum = extreme(upper, lower, 1, context);
        return operator.endsWith("=") ? minimum <= maximum : minimum < maximum;
    }

    /**
     * Returns the smallest or largest number of one operand. That is enough, because some pair of nodes satisfies the
     * comparison exactly if the minimum of one side and the maximum of the other do.
     */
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
