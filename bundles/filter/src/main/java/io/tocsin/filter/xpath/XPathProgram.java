package io.tocsin.filter.xpath;

import io.tocsin.filter.match.Condition;
import io.tocsin.filter.match.FilterFault;
import io.tocsin.filter.match.Program;
import io.tocsin.filter.tree.Selection;
import io.tocsin.filter.tree.Work;
import java.util.Map;
import org.jaxen.expr.Expr;

/** A compiled XPath filter. */
public final class XPathProgram implements Program {
    private final Expr expr;
    private final Condition condition;
    private final boolean superlinear;

    /** Compiles an expression, or throws {@link FilterFault}. */
    public XPathProgram(String expression, Map<String, String> namespaces, int maxDepth) {
        expr = Parser.parse(expression, namespaces, maxDepth);
        superlinear = Growth.isSuperlinear(expr);
        condition = Shapes.of(expr);
    }

    @Override
    public Condition condition() {
        return condition;
    }

    @Override
    public boolean isSuperlinear() {
        return superlinear;
    }

    /** RFC 6241 section 8.9.1. */
    @Override
    public void select(Selection data, Work work) {
        Type type = Type.of(expr);
        if (type != Type.NODE_SET) {
            throw new FilterFault("it gives " + type.described + ", but to select data it must give a node-set");
        }
        NodeSets.of(new Evaluated(expr).value(data.root(), work)).forEach(data::add);
    }
}
