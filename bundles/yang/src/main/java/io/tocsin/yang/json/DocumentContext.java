package io.tocsin.yang.json;

import io.tocsin.protocol.xml.XmlTokens;
import io.tocsin.yang.schema.SchemaModule;
import io.tocsin.yang.schema.SchemaNode;
import io.tocsin.yang.schema.YangSchema;
import io.tocsin.yang.type.Identity;
import io.tocsin.yang.type.JsonValue;
import io.tocsin.yang.type.ValueContext;
import io.tocsin.yang.type.ValueType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Knows the prefixes that are in scope in a document, and counts the work that its values may still take. */
final class DocumentContext implements ValueContext {
    private static final long BASE_STEPS = 100_000;
    private static final long STEPS_PER_BYTE = 200;
    private static final long STEPS_PER_NAME_CHARACTER = 16;
    private static final long MAX_STEPS = 500_000_000;

    private final YangSchema schema;
    private final Map<String, String> namespaces = new HashMap<>();
    private final long maxSteps;
    private long steps;
    private String leafModule = "";

    DocumentContext(YangSchema schema, int documentBytes) {
        this.schema = schema;
        maxSteps = Math.min(MAX_STEPS, BASE_STEPS + STEPS_PER_BYTE * documentBytes);
    }

    /** Puts declarations into scope, and returns those that restore the scope as it was. */
    List<XmlTokens.Declaration> declare(List<XmlTokens.Declaration> declarations) {
        if (declarations.isEmpty()) {
            return declarations;
        }
        List<XmlTokens.Declaration> previous = new ArrayList<>(declarations.size());
        for (XmlTokens.Declaration declared : declarations) {
            String before = namespaces.put(declared.prefix(), declared.namespace());
            previous.add(new XmlTokens.Declaration(declared.prefix(), before == null ? "" : before));
        }
        return previous;
    }

    /** Finds the module of a prefix. One that is not declared may be a module's name, as some devices write it. */
    @Nullable
    SchemaModule moduleOf(String prefix) {
        String namespace = namespaces.getOrDefault(prefix, "");
        return namespace.isEmpty() ? schema.moduleNamed(prefix) : schema.moduleOf(namespace);
    }

    /**
     * Returns the JSON form of a value, or null if it does not fit. Space around a value is forgiven.
     *
     * @param module is the module whose identities need no qualifier, and may be empty
     */
    @Nullable
    JsonValue encode(ValueType type, String text, String module) {
        String outer = leafModule;
        leafModule = module;
        JsonValue value = type.encode(text, this);
        if (value == null && text.trim().length() < text.length()) {
            value = type.encode(text.trim(), this);
        }
        leafModule = outer;
        return value;
    }

    SchemaNode root() {
        return schema.root();
    }

    @Override
    public String leafModule() {
        return leafModule;
    }

    @Override
    public @Nullable Identity identity(String prefix, String name) {
        SchemaModule module = moduleOf(prefix);
        Identity identity = module == null ? null : module.identity(name);
        if (identity == null && prefix.isEmpty()) {
            // An element that has a prefix itself may leave the default namespace at that of the wrapper.
            SchemaModule own = schema.moduleNamed(leafModule);
            return own == null ? null : own.identity(name);
        }
        return identity;
    }

    @Override
    public @Nullable String instanceIdentifier(String text) {
        return InstancePaths.toJson(text, this);
    }

    @Override
    public String xpath(String text) {
        return XPathPrefixes.toJson(
                text, prefix -> Optional.ofNullable(moduleOf(prefix)).map(this::nameInPath));
    }

    /** Returns a module's name, and counts it as work so that short prefixes cannot make a path grow without bound. */
    String nameInPath(SchemaModule module) {
        spend(STEPS_PER_NAME_CHARACTER * module.name().length());
        return module.name();
    }

    @Override
    public void spend(long more) {
        if (more > maxSteps - steps) {
            throw new MismatchException("the patterns, identities and paths of the values take more than the limit of "
                    + maxSteps + " steps");
        }
        steps += more;
    }
}
