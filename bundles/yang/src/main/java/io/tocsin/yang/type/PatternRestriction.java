package io.tocsin.yang.type;

import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.xml.XsdPattern;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The {@code pattern} of a string. It is compiled when first needed, because few patterns ever decide anything. */
public final class PatternRestriction {
    private static final int MAX_LENGTH = 8192;

    private final String source;
    private final boolean inverted;
    private volatile @Nullable Compiled compiled;

    private record Compiled(
            @Nullable XsdPattern pattern, @Nullable String problem) {}

    public PatternRestriction(String source, boolean inverted) {
        this.source = source;
        this.inverted = inverted;
    }

    /** Says why the pattern cannot be used, in which case it allows every value. */
    Optional<String> problem() {
        return Optional.ofNullable(compiled().problem());
    }

    boolean allows(String text, ValueContext context) {
        XsdPattern pattern = compiled().pattern();
        try {
            return pattern == null || pattern.matches(text, context::spend) != inverted;
        } catch (StackOverflowError e) {
            // The JDK's matcher recurses for each repetition of a group, so the stack is a limit on its work too.
            context.spend(Long.MAX_VALUE);
            return false;
        }
    }

    private Compiled compiled() {
        Compiled result = compiled;
        if (result == null) {
            result = compile();
            compiled = result;
        }
        return result;
    }

    private Compiled compile() {
        if (source.length() > MAX_LENGTH) {
            return unusable("it is longer than the limit of " + MAX_LENGTH + " characters");
        }
        try {
            return new Compiled(new XsdPattern(source), null);
        } catch (IllegalArgumentException e) {
            return unusable(String.valueOf(e.getMessage()));
        } catch (StackOverflowError e) {
            return unusable("its groups are nested too deeply");
        }
    }

    private Compiled unusable(String reason) {
        return new Compiled(null, "the pattern " + Texts.quote(source) + " is ignored: " + reason);
    }
}
