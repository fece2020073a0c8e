package io.tocsin.yang.type;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** An identityref, whose value is derived from all of its bases (RFC 7950 section 9.10, RFC 7951 section 6.8). */
public record IdentityType(List<Identity> bases) implements ValueType {
    @Override
    public @Nullable JsonValue encode(String text, ValueContext context) {
        int colon = text.indexOf(':');
        Identity identity = context.identity(text.substring(0, Math.max(colon, 0)), text.substring(colon + 1));
        if (identity == null) {
            return null;
        }
        for (Identity base : bases) {
            if (!identity.isDerivedFrom(base, context)) {
                return null;
            }
        }
        return new JsonValue(identity.nameIn(context.leafModule()), JsonValue.Form.IDENTITY);
    }
}
