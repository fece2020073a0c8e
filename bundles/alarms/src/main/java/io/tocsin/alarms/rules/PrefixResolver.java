package io.tocsin.alarms.rules;

import io.tocsin.protocol.xml.Xml;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.w3c.dom.Element;

/**
 * Rewrites values whose meaning depends on XML prefixes, so that a raise and its clear agree even if the device chooses
 * other prefixes for each. The result looks like RFC 7951: a name is qualified where the namespace changes. The
 * qualifier is the module's name if the namespace ends in {@code :yang:NAME}, and otherwise the namespace itself. A
 * prefix that is not declared stays as it is.
 */
final class PrefixResolver {
    private static final String NAME = "[\\p{L}_][\\p{L}\\p{N}_.-]*+";
    private static final Pattern QUALIFIED = Pattern.compile("(" + NAME + "):(" + NAME + ")");
    private static final Pattern PATH_TOKEN =
            Pattern.compile("'[^']*+'|\"[^\"]*+\"|\\s++|(" + NAME + ")(?::(" + NAME + "))?");
    private static final Pattern MODULE_NAMESPACE = Pattern.compile("urn:.*:yang:([^:]+)");

    private PrefixResolver() {}

    /** Resolves an identity. One without a prefix is in the default namespace (RFC 7950 section 9.10.3). */
    static String identity(Element leaf) {
        String value = leaf.getTextContent().strip();
        int colon = value.indexOf(':');
        String namespace = Xml.namespacesInScope(leaf).getOrDefault(value.substring(0, Math.max(0, colon)), "");
        return namespace.isEmpty() ? value : qualifier(namespace) + ":" + value.substring(colon + 1);
    }

    /** Resolves a value that may be a path, an identity with a prefix, or any other text, which is only trimmed. */
    static String value(Element leaf) {
        String value = leaf.getTextContent().strip();
        if (QUALIFIED.matcher(value).matches()) {
            return identity(leaf);
        }
        return value.startsWith("/") && value.contains(":") ? path(value, Xml.namespacesInScope(leaf)) : value;
    }

    private static String path(String path, Map<String, String> namespaces) {
        StringBuilder resolved = new StringBuilder();
        String current = "";
        Matcher token = PATH_TOKEN.matcher(path);
        while (token.find()) {
            String text = token.group().strip();
            if (token.group(2) != null) {
                String namespace = namespaces.get(token.group(1));
                String module = namespace == null ? token.group(1) : qualifier(namespace);
                text = module.equals(current) ? token.group(2) : module + ":" + token.group(2);
                current = module;
            } else if (text.startsWith("\"") && !text.contains("'")) {
                text = text.replace('"', '\'');
            }
            token.appendReplacement(resolved, Matcher.quoteReplacement(text));
        }
        return token.appendTail(resolved).toString();
    }

    private static String qualifier(String namespace) {
        Matcher module = MODULE_NAMESPACE.matcher(namespace);
        return module.matches() ? module.group(1) : namespace;
    }
}
