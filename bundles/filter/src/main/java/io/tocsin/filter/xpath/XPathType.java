package io.tocsin.filter.xpath;

import org.jaxen.expr.EqualityExpr;
import org.jaxen.expr.Expr;
import org.jaxen.expr.FilterExpr;
import org.jaxen.expr.FunctionCallExpr;
import org.jaxen.expr.LiteralExpr;
import org.jaxen.expr.LogicalExpr;
import org.jaxen.expr.PathExpr;
import org.jaxen.expr.RelationalExpr;

/** The types of XPath 1.0. Since filters have no variables, the type of every expression is known before it runs. */
enum XPathType {
    NODE_SET("a node-set"),
    BOOLEAN("a boolean"),
    NUMBER("a number"),
    STRING("a string");

    final String description;

    XPathType(String description) {
        this.description = description;
    }

    static XPathType of(Expr expr) {
        if (expr instanceof PathExpr path) {
            return path.getLocationPath() == null ? of(path.getFilterExpr()) : NODE_SET;
        }
        if (expr instanceof FilterExpr filter) {
            return of(filter.getExpr());
        }
        if (expr instanceof FunctionCallExpr call) {
            return XPathFunctions.named(call.getPrefix(), call.getFunctionName())
                    .result();
        }
        if (expr instanceof LocationPathExpression || expr instanceof UnionExpression) {
            return NODE_SET;
        }
        if (expr instanceof LogicalExpr || expr instanceof EqualityExpr || expr instanceof RelationalExpr) {
            return BOOLEAN;
        }
        return expr instanceof LiteralExpr ? STRING : NUMBER;
    }
}
