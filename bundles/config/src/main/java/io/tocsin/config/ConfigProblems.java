package io.tocsin.config;

import io.tocsin.api.Registration;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.osgi.service.component.annotations.Component;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The service that lists the configurations which are wrong now, for the shell to show. */
@Component(service = ConfigProblems.class, immediate = true)
public final class ConfigProblems {
    private static final Logger LOG = LoggerFactory.getLogger(ConfigProblems.class);

    private final Set<ConfigException> open = ConcurrentHashMap.newKeySet();

    /** Logs a problem, and lists it until the result is closed. */
    public Registration report(ConfigException problem) {
        LOG.error("{}", problem.getMessage());
        open.add(problem);
        return () -> open.remove(problem);
    }

    /** By file. */
    public List<ConfigException> all() {
        return open.stream().sorted(Comparator.comparing(ConfigException::file)).toList();
    }
}
