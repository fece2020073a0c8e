package io.tocsin.filter.xpath;

import io.tocsin.filter.match.FilterException;
import io.tocsin.filter.tree.WorkBudget;
import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.xml.XsdPattern;
import org.jaxen.Context;
import org.jaxen.expr.Expr;

/** The pattern of a {@code re-match()}. It evaluates to itself, so that a literal pattern is compiled only once. */
@SuppressWarnings("serial")
final class PatternExpr implements Expr {
    /** The cost of compiling a pattern, for each of its characters. */
    static final long STEPS_PER_CHARACTER = 32;

    private final String source;
    private final XsdPattern pattern;

    /** Compiles a pattern, or throws {@link FilterException}. */
    PatternExpr(String source) {
        this.source = source;
        try {
            pattern = new XsdPattern(source);
        } catch (IllegalArgumentException e) {
            throw new FilterException(
                    "the pattern " + Texts.quote(source) + " of re-match() is wrong: " + e.getMessage());
        }
    }

    boolean matches(String subject, WorkBudget budget) {
        return pattern.matches(subject, budget::spend);
    }

    @Override
    public String getText() {
        return Texts.quote(source);
    }

    @Override
    @SuppressWarnings("deprecation")
    public Expr simplify() {
        return this;
    }

    @Override
    public Object evaluate(Context context) {
        return this;
    }
}
