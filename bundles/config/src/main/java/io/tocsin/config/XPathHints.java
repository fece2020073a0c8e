package io.tocsin.config;

import io.tocsin.internal.text.Texts;
import java.util.List;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * Notices an element's name without a prefix in a file's XPath. Such a name matches only elements in no namespace
 * (XPath 1.0 section 2.3), and the elements of a notification have one.
 */
final class XPathHints {
    private static final String NAME = "[\\p{L}_][\\p{L}\\p{N}._-]*+";
    private static final Pattern PLAIN_NAME = Pattern.compile(NAME);
    private static final Pattern TOKEN = Pattern.compile(
            "\"[^\"]*+\"|'[^']*+'|\\$?" + NAME + "(?::(?:" + NAME + "|\\*))?|[\\d.]++|::|//|[!<>]=|\\S");
    private static final Pattern OPERATOR = Pattern.compile("[@(\\[,/|+=<>-]|::|//|[!<>]=");

    private XPathHints() {}

    static Optional<ConfigException> of(Settings settings) {
        return Optional.of("xpath")
                .filter(settings::has)
                .flatMap(settings::optional)
                .flatMap(XPathHints::unprefixedName)
                .map(name -> settings.hint(
                        "xpath",
                        Texts.quote(name) + " has no prefix, so it matches no element that is in a namespace; write p:"
                                + Texts.shorten(name, 60) + " and add the key namespace.p"));
    }

    /** Tells names of elements from operators, functions and axes by the rules of XPath 1.0 section 3.7. */
    static Optional<String> unprefixedName(String xpath) {
        List<String> tokens =
                TOKEN.matcher(xpath).results().map(MatchResult::group).toList();
        boolean expectsOperand = true;
        for (int i = 0; i < tokens.size(); i++) {
            String token = tokens.get(i);
            boolean isName = PLAIN_NAME.matcher(token).matches();
            if (isName && expectsOperand && namesElement(tokens, i)) {
                return Optional.of(token);
            }
            // A name or a star after an operand is an operator, such as "and".
            expectsOperand = (isName || token.equals("*"))
                    ? !expectsOperand
                    : OPERATOR.matcher(token).matches();
        }
        return Optional.empty();
    }

    private static boolean namesElement(List<String> tokens, int index) {
        String next = index + 1 < tokens.size() ? tokens.get(index + 1) : "";
        String before = String.join("", tokens.subList(Math.max(0, index - 2), index));
        return !next.equals("(")
                && !next.equals("::")
                && !before.endsWith("@")
                && !before.equals("attribute::")
                && !before.equals("namespace::");
    }
}
