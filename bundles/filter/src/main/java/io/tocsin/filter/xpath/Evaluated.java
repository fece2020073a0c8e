package io.tocsin.filter.xpath;

import io.tocsin.filter.match.Condition;
import io.tocsin.filter.match.FilterFault;
import io.tocsin.filter.tree.Node;
import io.tocsin.filter.tree.Work;
import io.tocsin.internal.text.Texts;
import java.util.List;
import org.jaxen.Context;
import org.jaxen.ContextSupport;
import org.jaxen.FunctionContext;
import org.jaxen.JaxenException;
import org.jaxen.expr.Expr;
import org.jaxen.function.BooleanFunction;

/** The general path: an expression of any shape, left to Jaxen. */
record Evaluated(Expr expr) implements Condition {
    private static final FunctionContext FUNCTIONS = (namespace, prefix, name) -> Library.named("", name);

    @Override
    public boolean holds(Node node, Work work) {
        return BooleanFunction.evaluate(value(node, work), null);
    }

    Object value(Node node, Work work) {
        // Prefixes were resolved and variables refused by the parser.
        Context context = new Context(new ContextSupport(null, FUNCTIONS, null, new TreeNavigator(work)));
        context.setNodeSet(List.of(node));
        context.setPosition(1);
        try {
            return expr.evaluate(context);
        } catch (JaxenException e) {
            throw new FilterFault(Texts.printable(String.valueOf(e.getMessage())));
        }
    }
}
