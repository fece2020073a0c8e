package io.tocsin.filter.xpath;

import io.tocsin.filter.match.FilterException;
import io.tocsin.filter.match.NodeCondition;
import io.tocsin.filter.tree.TreeNode;
import io.tocsin.filter.tree.WorkBudget;
import io.tocsin.internal.text.Texts;
import java.util.List;
import org.jaxen.Context;
import org.jaxen.ContextSupport;
import org.jaxen.FunctionContext;
import org.jaxen.JaxenException;
import org.jaxen.expr.Expr;
import org.jaxen.function.BooleanFunction;

/** A condition that has Jaxen evaluate an expression. It takes any expression, but is slower than the fast path. */
record JaxenCondition(Expr expr) implements NodeCondition {
    private static final FunctionContext FUNCTIONS = (namespace, prefix, name) -> XPathFunctions.named("", name);

    @Override
    public boolean isTrueFor(TreeNode node, WorkBudget budget) {
        return BooleanFunction.evaluate(value(node, budget), null);
    }

    Object value(TreeNode node, WorkBudget budget) {
        // No namespace or variable context is needed, since the parser resolved prefixes and refused variables.
        Context context = new Context(new ContextSupport(null, FUNCTIONS, null, new TreeNavigator(budget)));
        context.setNodeSet(List.of(node));
        context.setPosition(1);
        try {
            return expr.evaluate(context);
        } catch (JaxenException e) {
            throw new FilterException(Texts.printable(String.valueOf(e.getMessage())));
        }
    }
}
