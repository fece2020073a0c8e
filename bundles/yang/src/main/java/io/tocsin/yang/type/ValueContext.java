package io.tocsin.yang.type;

import org.jspecify.annotations.Nullable;

/** What a type needs to know about the place of a value in its document. */
public interface ValueContext {
    /** Returns the name of the module whose identities need no qualifier here, which is that of the leaf. */
    String leafModule();

    /** Finds an identity by a prefix that is in scope. The empty prefix stands for the default namespace. */
    @Nullable
    Identity identity(String prefix, String name);

    /** Returns an instance-identifier with module names in place of its prefixes, or null if it is not one. */
    @Nullable
    String instanceIdentifier(String text);

    /** Returns an XPath expression with module names in place of the prefixes that stand for a module. */
    String xpath(String text);

    /** Counts work against the document's limit, and throws an unchecked exception beyond it. */
    void spend(long steps);
}
