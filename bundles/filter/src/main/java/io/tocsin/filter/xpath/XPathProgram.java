package io.tocsin.filter.xpath;

import io.tocsin.filter.match.FilterException;
import io.tocsin.filter.match.FilterProgram;
import io.tocsin.filter.match.NodeCondition;
import io.tocsin.filter.tree.NodeSelection;
import io.tocsin.filter.tree.TreeNode;
import io.tocsin.filter.tree.WorkBudget;
import java.util.Map;
import org.jaxen.expr.Expr;
import org.jaxen.function.StringFunction;

/** A compiled XPath filter. */
public final class XPathProgram implements FilterProgram {
    private final Expr expr;
    private final NodeCondition condition;
    private final boolean superlinear;

    /** Compiles an expression, or throws {@link FilterException}. */
    public XPathProgram(String expression, Map<String, String> namespaces, int maxDepth) {
        expr = XPathParser.parse(expression, namespaces, maxDepth);
        superlinear = CostEstimator.isSuperlinear(expr);
        condition = FastPathCompiler.of(expr);
    }

    @Override
    public NodeCondition condition() {
        return condition;
    }

    @Override
    public boolean isSuperlinear() {
        return superlinear;
    }

    /** Evaluates the expression, and converts the result as the function {@code string()} does. */
    public String stringValue(TreeNode root, WorkBudget budget) {
        return StringFunction.evaluate(new JaxenCondition(expr).value(root, budget), new TreeNavigator(budget));
    }

    /** Selects data as RFC 6241 section 8.9.1 describes. */
    @Override
    public void select(NodeSelection data, WorkBudget budget) {
        XPathType type = XPathType.of(expr);
        if (type != XPathType.NODE_SET) {
            throw new FilterException("it gives " + type.description + ", but to select data it must give a node-set");
        }
        NodeSets.of(new JaxenCondition(expr).value(data.root(), budget)).forEach(data::add);
    }
}
