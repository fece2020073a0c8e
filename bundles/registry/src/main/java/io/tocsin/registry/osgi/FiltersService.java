package io.tocsin.registry.osgi;

import io.tocsin.api.Registration;
import io.tocsin.config.ConfigFiles;
import io.tocsin.internal.access.NamedFilter;
import io.tocsin.internal.access.NamedFilters;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.log.StateStore;
import io.tocsin.registry.FilterLibrary;
import java.io.IOException;
import java.util.List;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** Offers the named filters as a service, and applies the files that define them. */
@Component(
        service = {FiltersService.class, NamedFilters.class},
        immediate = true)
public final class FiltersService implements NamedFilters {
    private final FilterLibrary library;
    private final Registration watch;

    @Activate
    public FiltersService(@Reference FilterEngine filters, @Reference StateStore store, @Reference ConfigFiles files) {
        this.library = new FilterLibrary(filters, store);
        watch = files.watch(FilterFile.KIND, new FilterFile(library));
    }

    @Deactivate
    void deactivate() {
        watch.close();
    }

    @Override
    public List<NamedFilter> all() {
        return library.all();
    }

    @Override
    public void replaceEdited(List<NamedFilter> filters) throws IOException {
        library.replaceEdited(filters);
    }

    @Override
    public Registration onChange(Runnable listener) {
        return library.onChange(listener);
    }
}
