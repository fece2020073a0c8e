package io.tocsin.internal.schema;

import io.tocsin.api.Registration;
import io.tocsin.internal.access.AccessView;
import java.util.List;

/** Offers the modules that a client needs in order to understand the events that it may see. It is thread-safe. */
public interface ServedModules {
    /**
     * Returns the modules that define or augment the notifications of the devices which the user may see, with all that
     * they import. They compile together, and no two of the implemented ones share a name or a namespace. The same list
     * is returned for as long as nothing changes.
     */
    List<ServedModule> visibleTo(AccessView view);

    /** Calls the listener, which must not block, whenever modules that were offered to an admin have changed. */
    Registration onChange(Runnable listener);
}
