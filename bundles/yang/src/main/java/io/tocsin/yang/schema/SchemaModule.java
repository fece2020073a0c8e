package io.tocsin.yang.schema;

import io.tocsin.yang.type.Identity;
import io.tocsin.yang.type.ValueType;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A module of a compiled set, as its nodes and values refer to it. There is one object for each name in a set. */
public final class SchemaModule {
    private final String name;
    private final String namespace;

    final Map<String, Identity> identities = new HashMap<>();
    final Map<String, ValueType> annotations = new HashMap<>();

    SchemaModule(String name, String namespace) {
        this.name = name;
        this.namespace = namespace;
    }

    public String name() {
        return name;
    }

    public String namespace() {
        return namespace;
    }

    public @Nullable Identity identity(String identityName) {
        return identities.get(identityName);
    }

    /** Returns the type of a metadata annotation (RFC 7952) that the module defines. */
    public @Nullable ValueType annotation(String annotationName) {
        return annotations.get(annotationName);
    }
}
