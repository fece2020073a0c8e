package io.tocsin.yang.json;

import io.tocsin.yang.schema.SchemaModule;
import io.tocsin.yang.schema.SchemaNode;
import io.tocsin.yang.type.JsonValue;
import io.tocsin.yang.type.ValueType;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the paths that name one instance of a node. */
final class InstancePaths {
    private static final String NAME = "(?:(?<prefix>[A-Za-z_][\\w.-]*+):)?(?<name>[A-Za-z_][\\w.-]*+)";
    private static final Pattern STEP = Pattern.compile("\\s*+/\\s*+" + NAME);
    private static final Pattern PREDICATE = Pattern.compile("\\s*+\\[\\s*+(?:(?<position>\\d++)|(?:\\.|" + NAME
            + ")\\s*+=\\s*+(?<literal>'[^']*+'|\"[^\"]*+\"))\\s*+]");

    /** Matches the keys after a step, as RFC 8040 section 3.5.3 writes them or as any predicate of XPath. */
    private static final Pattern KEYS = Pattern.compile("=[^/]*+|(?:\\[(?:[^]'\"]++|'[^']*+'|\"[^\"]*+\")*+])*+");

    private InstancePaths() {}

    /** Converts an instance-identifier (RFC 7951 section 6.11), or returns null if it is none or a module is unknown. */
    static @Nullable String toJson(String text, DocumentContext context) {
        StringBuilder json = new StringBuilder();
        Matcher step = STEP.matcher(text);
        Matcher predicate = PREDICATE.matcher(text);
        SchemaNode node = context.root();
        SchemaModule module = null;
        int position = 0;
        do {
            if (!step.region(position, text.length()).lookingAt()) {
                return null;
            }
            module = appendName(step, module, json.append('/'), context);
            if (module == null) {
                return null;
            }
            node = node == null ? null : node.child(module.namespace(), step.group("name"));
            position = step.end();
            while (predicate.region(position, text.length()).lookingAt()) {
                if (!appendPredicate(predicate, node, module, json, context)) {
                    return null;
                }
                position = predicate.end();
            }
        } while (position < text.length());
        return json.toString();
    }

    /** Appends the name that a matcher has found, and returns its module, or null if that is unknown. */
    private static @Nullable SchemaModule appendName(
            Matcher name, @Nullable SchemaModule inherited, StringBuilder json, DocumentContext context) {
        String prefix = name.group("prefix");
        SchemaModule module = prefix == null ? inherited : context.moduleOf(prefix);
        if (module != null && !module.equals(inherited)) {
            json.append(context.nameInPath(module)).append(':');
        }
        json.append(name.group("name"));
        return module;
    }

    private static boolean appendPredicate(
            Matcher predicate,
            @Nullable SchemaNode node,
            SchemaModule module,
            StringBuilder json,
            DocumentContext context) {
        json.append('[');
        String literal = predicate.group("literal");
        if (literal == null) {
            json.append(predicate.group("position")).append(']');
            return true;
        }
        SchemaNode key = node;
        if (predicate.group("name") == null) {
            json.append('.');
        } else {
            SchemaModule keyModule = appendName(predicate, module, json, context);
            if (keyModule == null) {
                return false;
            }
            key = node == null ? null : node.child(keyModule.namespace(), predicate.group("name"));
        }
        String value = keyValue(key, literal.substring(1, literal.length() - 1), context);
        char quote = value.indexOf('\'') < 0 ? '\'' : '"';
        json.append('=').append(quote).append(value).append(quote).append(']');
        return true;
    }

    /** A key has the form that its type gives it, which matters most where it is an identity with a prefix. */
    private static String keyValue(@Nullable SchemaNode key, String text, DocumentContext context) {
        ValueType type = key == null ? null : key.type();
        JsonValue value = type == null || text.isEmpty() ? null : context.encode(type, text, "");
        return value == null ? text : value.text();
    }

    /**
     * Finds the node that the {@code target} of a YANG Patch edit names. RFC 8072 asks for a path of RESTCONF, but devices
     * also send XPath, with module names, with prefixes that they may not declare, or with neither.
     */
    static @Nullable SchemaNode findTarget(String target, DocumentContext context) {
        String text = target.trim();
        Matcher step = STEP.matcher(text);
        Matcher keys = KEYS.matcher(text);
        SchemaNode node = context.root();
        int position = 0;
        while (node != null && step.region(position, text.length()).lookingAt()) {
            String prefix = step.group("prefix");
            SchemaModule named = prefix == null ? null : context.moduleOf(prefix);
            node = named == null
                    ? node.childOrOnlyNamed(node.module().namespace(), step.group("name"))
                    : node.child(named.namespace(), step.group("name"));
            position = keys.region(step.end(), text.length()).lookingAt() ? keys.end() : step.end();
        }
        return node;
    }
}
