package io.tocsin.filter.xpath;

import io.tocsin.filter.match.FilterException;
import io.tocsin.internal.filter.UndeclaredPrefixException;
import io.tocsin.internal.text.Texts;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.xml.XMLConstants;
import org.jaxen.JaxenException;
import org.jaxen.JaxenHandler;
import org.jaxen.expr.BinaryExpr;
import org.jaxen.expr.Expr;
import org.jaxen.expr.FilterExpr;
import org.jaxen.expr.FunctionCallExpr;
import org.jaxen.expr.LiteralExpr;
import org.jaxen.expr.PathExpr;
import org.jaxen.saxpath.SAXPathException;
import org.jaxen.saxpath.XPathSyntaxException;
import org.jaxen.saxpath.base.XPathReader;
import org.jspecify.annotations.Nullable;

/**
 * Builds Jaxen's expression tree. While doing so it finds the mistakes that Jaxen would only notice when it evaluates
 * the expression against an event.
 */
final class XPathParser extends JaxenHandler {
    /** What has been learnt so far about the predicate that is being parsed, or about the whole expression. */
    private static final class Scope {
        long cost = 1;
        boolean positional;
    }

    private final Map<String, String> namespaces = new HashMap<>();
    private final Deque<Scope> scopes = new ArrayDeque<>(List.of(new Scope()));

    private XPathParser(Map<String, String> declared) {
        namespaces.putAll(declared);
        namespaces.values().removeIf(String::isEmpty);
        namespaces.put(XMLConstants.XML_NS_PREFIX, XMLConstants.XML_NS_URI);
    }

    /** Returns the parsed expression, or throws {@link FilterException}. */
    static Expr parse(String text, Map<String, String> namespaces, int maxDepth) {
        checkBrackets(text, maxDepth);
        XPathParser parser = new XPathParser(namespaces);
        XPathReader reader = new XPathReader();
        reader.setXPathHandler(parser);
        try {
            DoubleParenthesesCheck.checkSyntax(text);
            reader.parse(text);
        } catch (XPathSyntaxException e) {
            throw new FilterException(describe(e, text));
        } catch (SAXPathException e) {
            throw new FilterException(Texts.printable(String.valueOf(e.getMessage())));
        }
        return parser.getXPathExpr().getRootExpr();
    }

    private static void checkBrackets(String text, int maxDepth) {
        int depth = 0;
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c == '\'' || c == '"') {
                int closingQuote = text.indexOf(c, i + 1);
                if (closingQuote < 0) {
                    throw new FilterException(
                            "the string that starts at character " + (i + 1) + " has no closing " + c);
                }
                i = closingQuote;
            } else if (c == ')' || c == ']') {
                depth--;
            } else if ((c == '(' || c == '[') && ++depth > maxDepth) {
                throw new FilterException("brackets are nested deeper than the limit of " + maxDepth);
            }
        }
    }

    private static String describe(XPathSyntaxException error, String text) {
        if (text.isBlank()) {
            return "it is empty";
        }
        String problem = Texts.printable(Texts.shorten(String.valueOf(error.getMessage()), 100));
        int position = Math.max(0, error.getPosition());
        if (position >= text.length() || text.substring(position).isBlank()) {
            return "it ends too early" + (problem.startsWith("Unexpected") ? "" : " (" + problem + ")");
        }
        return "syntax error at character " + (position + 1) + ", near "
                + Texts.quote(Texts.shorten(text.substring(position), 24)) + " (" + problem + ")";
    }

    private static void requireNodes(Expr expr, String operation) {
        XPathType type = XPathType.of(expr);
        if (type != XPathType.NODE_SET) {
            throw new FilterException(operation + " needs a node-set, but is given " + type.description);
        }
    }

    private Object peek() {
        return peekFrame().getLast();
    }

    @Override
    public void startAbsoluteLocationPath() {
        pushFrame();
        push(new LocationPathExpression(true, namespaces));
    }

    @Override
    public void startRelativeLocationPath() {
        pushFrame();
        push(new LocationPathExpression(false, namespaces));
    }

    @Override
    public void endRelativeLocationPath() throws JaxenException {
        super.endRelativeLocationPath();
        if (((LocationPathExpression) peek()).resolvedSteps().isEmpty()) {
            throw new FilterException("it ends too early: a step must follow \"/\"");
        }
    }

    @Override
    public void startNameStep(int axis, String prefix, @Nullable String localName) throws JaxenException {
        if (localName == null) {
            throw new FilterException("a name must follow " + Texts.quote(prefix + ":"));
        }
        if (!prefix.isEmpty() && !namespaces.containsKey(prefix)) {
            throw new FilterException(new UndeclaredPrefixException(prefix));
        }
        super.startNameStep(axis, prefix, localName);
    }

    @Override
    public void variableReference(String prefix, String name) {
        String variable = "$" + (prefix.isEmpty() ? name : prefix + ":" + name);
        throw new FilterException(
                "the variable " + Texts.quote(variable) + " is not defined; filters have no variables");
    }

    @Override
    public void literal(String text) throws JaxenException {
        scopes.element().cost += text.length() / 16;
        super.literal(text);
    }

    @Override
    public void endUnaryExpr(int operator) throws JaxenException {
        scopes.element().cost++;
        super.endUnaryExpr(operator);
    }

    @Override
    public void endPathExpr() throws JaxenException {
        // Jaxen calls this method once for every operand.
        scopes.element().cost += 2;
        super.endPathExpr();
        PathExpr path = (PathExpr) peek();
        if (path.getFilterExpr() != null && path.getLocationPath() != null) {
            requireNodes(path.getFilterExpr(), "\"/\"");
        }
    }

    @Override
    public void endFilterExpr() throws JaxenException {
        super.endFilterExpr();
        FilterExpr filter = (FilterExpr) peek();
        if (!filter.getPredicates().isEmpty()) {
            requireNodes(filter.getExpr(), "a predicate");
        }
    }

    @Override
    public void startPredicate() {
        scopes.push(new Scope());
        super.startPredicate();
    }

    @Override
    public void endPredicate() throws JaxenException {
        Scope scope = scopes.pop();
        scopes.element().cost++;
        Expr body = (Expr) pop();
        push(new PredicateBody(body, scope.cost, scope.positional || XPathType.of(body) == XPathType.NUMBER));
        super.endPredicate();
    }

    @Override
    public void endUnionExpr(boolean create) {
        Expr right = (Expr) pop();
        Expr left = (Expr) pop();
        requireNodes(left, "\"|\"");
        requireNodes(right, "\"|\"");
        push(UnionExpression.of(left, right));
    }

    @Override
    public void endRelationalExpr(int operator) throws JaxenException {
        super.endRelationalExpr(operator);
        BinaryExpr parsed = (BinaryExpr) pop();
        push(new RelationalExpression(parsed.getLHS(), parsed.getOperator(), parsed.getRHS()));
    }

    @Override
    public void startFunction(String prefix, String name) throws JaxenException {
        XPathFunctions.named(prefix, name);
        scopes.element().positional |= name.equals("position") || name.equals("last");
        super.startFunction(prefix, name);
    }

    @Override
    public void endFunction() {
        super.endFunction();
        FunctionCallExpr call = (FunctionCallExpr) peek();
        XPathFunctions.Definition function = XPathFunctions.named("", call.getFunctionName());
        @SuppressWarnings("unchecked")
        List<Expr> arguments = call.getParameters();
        if (arguments.size() < function.minArguments() || arguments.size() > function.maxArguments()) {
            throw new FilterException(function.name() + "() takes " + function.arity() + ", not " + arguments.size());
        }
        if (function.argumentKind() == XPathFunctions.ArgumentKind.NODES && !arguments.isEmpty()) {
            requireNodes(arguments.get(0), function.name() + "()");
        }
        if (function.name().equals("re-match") && literalOf(arguments.get(1)) instanceof LiteralExpr pattern) {
            arguments.set(1, new PatternExpr(pattern.getLiteral()));
        }
    }

    /** Removes the wrappers that the grammar puts around a literal. */
    private static Expr literalOf(Expr argument) {
        return argument instanceof PathExpr path && path.getFilterExpr() instanceof FilterExpr filter
                ? filter.getExpr()
                : argument;
    }
}
