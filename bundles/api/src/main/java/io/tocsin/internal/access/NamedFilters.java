package io.tocsin.internal.access;

import io.tocsin.api.Registration;
import java.io.IOException;
import java.util.List;

/** The service that holds named filters: those from configuration files, and those from {@code edit-config}. */
public interface NamedFilters {
    /** Returns all valid filters, sorted by kind and name. It never blocks. */
    List<NamedFilter> all();

    /**
     * Replaces all filters that do not come from a file, atomically and durably. It blocks on I/O.
     *
     * @throws io.tocsin.api.RefusedException if one does not compile or has the name of a file's; nothing changes
     */
    void replaceEdited(List<NamedFilter> filters) throws IOException;

    /** Calls {@code listener}, which must not block, after each change. */
    Registration onChange(Runnable listener);
}
