package io.tocsin.internal.schema;

import io.tocsin.api.Registration;
import java.util.Optional;

/** Knows the namespaces of YANG modules, so that a module's name can serve as an XPath prefix. It never blocks. */
public interface ModuleNamespaces {
    Optional<String> namespaceOf(String module);

    /** Calls the listener, which must not block, whenever further modules have become known. */
    Registration onNewModules(Runnable listener);
}
