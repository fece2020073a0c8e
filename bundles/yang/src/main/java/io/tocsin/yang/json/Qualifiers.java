package io.tocsin.yang.json;

import io.tocsin.yang.parse.ParsedModule;
import io.tocsin.yang.schema.SchemaModule;
import io.tocsin.yang.schema.YangSchema;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Gives each namespace of one document the name that qualifies its members: that of its module, or else an identifier made
 * from the namespace. Two namespaces never get the same name.
 */
final class Qualifiers {
    /** What follows this in a namespace is the name of its module (RFC 8407 section 4.9). */
    private static final String IETF_PREFIX = "urn:ietf:params:xml:ns:yang:";

    private static final int MAX_LENGTH = 100;

    private final YangSchema schema;
    private final Map<String, String> madeNames = new HashMap<>();
    private final Set<String> taken = new HashSet<>();

    Qualifiers(YangSchema schema) {
        this.schema = schema;
    }

    /** Returns null for the empty namespace. */
    @Nullable
    String of(String namespace) {
        SchemaModule module = schema.moduleOf(namespace);
        if (module != null) {
            return module.name();
        }
        return namespace.isEmpty() ? null : madeNames.computeIfAbsent(namespace, this::makeUniqueName);
    }

    private String makeUniqueName(String namespace) {
        String plain = makeName(namespace);
        String name = plain;
        for (int suffix = taken.size() + 1; schema.moduleNamed(name) != null || !taken.add(name); suffix++) {
            name = plain + "_" + suffix;
        }
        return name;
    }

    private static String makeName(String namespace) {
        StringBuilder name = new StringBuilder();
        boolean gap = false;
        int start = namespace.startsWith(IETF_PREFIX) ? IETF_PREFIX.length() : 0;
        for (int i = start; i < namespace.length() && name.length() < MAX_LENGTH; i++) {
            char c = namespace.charAt(i);
            boolean allowed = c < 0x80 && (Character.isLetterOrDigit(c) || c == '-' || c == '_' || c == '.');
            if (allowed) {
                name.append(gap && !name.isEmpty() ? "-" : "").append(c);
            }
            gap = !allowed;
        }
        return ParsedModule.isIdentifier(name.toString()) ? name.toString() : "_" + name;
    }
}
