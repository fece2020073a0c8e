package io.tocsin.registry.osgi;

import io.tocsin.api.Registration;
import io.tocsin.config.ConfigProblems;
import io.tocsin.internal.access.NamedFilter;
import io.tocsin.internal.access.NamedFilters;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.log.StateStore;
import io.tocsin.registry.FilterLibrary;
import java.io.IOException;
import java.util.List;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Offers the named filters. */
@Component(
        service = {FiltersService.class, NamedFilters.class},
        immediate = true)
public final class FiltersService implements NamedFilters {
    private final FilterLibrary library;
    private final ConfigProblems problems;

    @Activate
    public FiltersService(
            @Reference FilterEngine filters, @Reference StateStore store, @Reference ConfigProblems problems) {
        this.library = new FilterLibrary(filters, store);
        this.problems = problems;
    }

    FilterLibrary library() {
        return library;
    }

    ConfigProblems problems() {
        return problems;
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
