package io.tocsin.registry.osgi;

import io.tocsin.internal.status.ProblemSource;
import java.util.List;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Shows the troubles of delivery in {@code tocsin:status}. */
@Component(service = ProblemSource.class, immediate = true)
public final class DeliveryProblems implements ProblemSource {
    private final RegistryService service;

    @Activate
    public DeliveryProblems(@Reference RegistryService service) {
        this.service = service;
    }

    @Override
    public List<String> problems() {
        return service.registry().problems();
    }
}
