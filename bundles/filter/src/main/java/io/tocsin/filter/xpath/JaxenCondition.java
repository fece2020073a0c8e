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

/** The general path: an expression of any shape, left to Jaxen. */
record JaxenCondition(Expr expr) implements NodeCondition {
    private static final FunctionContext FUNCTIONS = (namespace, prefix, name) -> XPathFunctions.named("", name);

    @Override
    public boolean holds(TreeNode node, WorkBudget work) {
        return BooleanFunction.evaluate(value(node, work), null);
    }

    Object value(TreeNode node, WorkBudget work) {
        // Prefixes were resolved and variables refused by the parser.
        Context context = new Context(new ContextSupport(null, FUNCTIONS, null, new TreeNavigator(work)));
        context.setNodeSet(List.of(node));
        context.setPosition(1);
        try {
            return expr.evaluate(context);
        } catch (JaxenException e) {
            throw new FilterException(Texts.printable(String.valueOf(e.getMessage())));
        }
    }
}
