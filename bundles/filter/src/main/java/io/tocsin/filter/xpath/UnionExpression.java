package io.tocsin.filter.xpath;

import io.tocsin.filter.tree.TreeNode;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.jaxen.Context;
import org.jaxen.JaxenException;
import org.jaxen.expr.Expr;

/**
 * The union of operands that are joined by {@code |}. It replaces Jaxen's, which takes quadratic time to sort siblings.
 */
@SuppressWarnings("serial")
final class UnionExpression implements Expr {
    private final List<Expr> operands = new ArrayList<>();

    static UnionExpression of(Expr left, Expr right) {
        UnionExpression union = left instanceof UnionExpression existing ? existing : new UnionExpression();
        if (union != left) {
            union.operands.add(left);
        }
        union.operands.add(right);
        return union;
    }

    List<Expr> operands() {
        return operands;
    }

    @Override
    public String getText() {
        return operands.stream().map(Expr::getText).collect(Collectors.joining(" | ", "(", ")"));
    }

    @Override
    @SuppressWarnings("deprecation") // Jaxen still calls this, to remove wrappers that hide the shape.
    public Expr simplify() {
        operands.replaceAll(Expr::simplify);
        return this;
    }

    @Override
    public List<TreeNode> evaluate(Context context) throws JaxenException {
        List<TreeNode> nodes = new ArrayList<>();
        for (Expr operand : operands) {
            nodes.addAll(NodeSets.of(operand.evaluate(context)));
        }
        return NodeSets.inOrder(nodes, TreeNavigator.budget(context));
    }
}
