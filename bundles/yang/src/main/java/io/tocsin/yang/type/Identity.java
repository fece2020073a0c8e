package io.tocsin.yang.type;

import java.util.ArrayList;
import java.util.List;

/** An identity (RFC 7950 section 7.18). Its bases are added while its set of modules is compiled, and never later. */
public final class Identity {
    /** Ends the search where a broken module derives identities from each other in a circle. */
    private static final int MAX_DERIVATION_DEPTH = 64;

    private final String module;
    private final String name;
    private final List<Identity> bases = new ArrayList<>(1);

    public Identity(String module, String name) {
        this.module = module;
        this.name = name;
    }

    public void addBase(Identity base) {
        bases.add(base);
    }

    /** Returns the name for a leaf of the given module, which is qualified unless the identity is that module's own. */
    String nameIn(String leafModule) {
        return module.equals(leafModule) ? name : module + ":" + name;
    }

    boolean isDerivedFrom(Identity ancestor, ValueContext context) {
        return isDerivedFrom(ancestor, context, 0);
    }

    @SuppressWarnings("ReferenceEquality")
    private boolean isDerivedFrom(Identity ancestor, ValueContext context, int depth) {
        context.spend(1 + bases.size());
        for (Identity base : bases) {
            if (base == ancestor
                    || (depth < MAX_DERIVATION_DEPTH && base.isDerivedFrom(ancestor, context, depth + 1))) {
                return true;
            }
        }
        return false;
    }
}
