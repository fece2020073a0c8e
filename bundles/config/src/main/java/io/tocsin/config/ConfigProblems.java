package io.tocsin.config;

import io.tocsin.api.Registration;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The one list of what is wrong with the configuration now. The shell and the metrics both show it. Thread-safe. */
@Component(service = ConfigProblems.class, immediate = true)
public final class ConfigProblems {
    private static final Logger LOG = LoggerFactory.getLogger(ConfigProblems.class);
    private static final Comparator<ConfigException> ORDER = Comparator.comparing(ConfigException::file)
            .thenComparing(ConfigException::isHint)
            .thenComparing(ConfigException::getMessage);

    private final Set<Reporter> reporters = new HashSet<>();
    private @Nullable List<ConfigException> sorted;

    /** Logs a problem, and lists it until the result is closed. */
    public Registration report(ConfigException problem) {
        Reporter reporter = newReporter();
        reporter.set(problem);
        return reporter::clear;
    }

    /** Returns a part of the list for an owner whose problems come and go. */
    public Reporter newReporter() {
        return new Reporter();
    }

    /** Returns all problems and hints, sorted by file. The list is built only after a change, so this is cheap. */
    public synchronized List<ConfigException> all() {
        if (sorted == null) {
            // Two bundles that read the same file find the same problem, which is listed once.
            Set<ConfigException> distinct = new TreeSet<>(ORDER);
            reporters.forEach(reporter -> distinct.addAll(reporter.byMessage.values()));
            sorted = List.copyOf(distinct);
        }
        return sorted;
    }

    /** The problems of one owner. A problem is logged when it appears, and not again while it lasts. */
    public final class Reporter {
        private Map<String, ConfigException> byMessage = Map.of();

        private Reporter() {}

        /** Replaces the owner's problems with this one. */
        public void set(ConfigException problem) {
            set(List.of(problem));
        }

        /** Replaces the owner's problems with these. */
        public void set(Collection<ConfigException> problems) {
            Map<String, ConfigException> current = new LinkedHashMap<>();
            problems.forEach(problem -> current.put(problem.getMessage(), problem));
            Map<String, ConfigException> previous = replace(current);
            current.forEach((message, problem) -> {
                if (previous.containsKey(message)) {
                    return;
                }
                if (problem.isHint()) {
                    LOG.warn("{}", message);
                } else {
                    LOG.error("{}", message);
                }
            });
        }

        public void clear() {
            set(List.of());
        }

        private Map<String, ConfigException> replace(Map<String, ConfigException> current) {
            synchronized (ConfigProblems.this) {
                Map<String, ConfigException> previous = byMessage;
                if (!previous.keySet().equals(current.keySet())) {
                    byMessage = current;
                    sorted = null;
                    if (current.isEmpty()) {
                        reporters.remove(this);
                    } else {
                        reporters.add(this);
                    }
                }
                return previous;
            }
        }
    }
}
