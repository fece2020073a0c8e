package io.tocsin.api.state;

import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * Register one as a service, and the state of its YANG module is served by {@code <get>} and YANG-Push. Tocsin finds
 * changes by asking again and comparing.
 *
 * <p>To access rules the module's name is a source: a user sees this state if a rule's {@code sources} match that name.
 */
@ConsumerType
public interface StateProvider {
    /** The text of the YANG module, for {@code get-schema}. It gives the module's name, namespace and revision. */
    String module();

    /**
     * The key leaves of each list, by the list's path of local names: {@code Map.of("links/link", List.of("id"))}. The
     * key of a leaf-list is {@code "."}. A change among entries without keys is reported as a change of their parent.
     */
    default Map<String, List<String>> keys() {
        return Map.of();
    }

    /**
     * The module's top-level data nodes as they are now, as XML. Called often and from several threads, so it must be
     * quick. If it throws, the state is left out and push updates are marked as incomplete.
     *
     * @param visible whether the user may see a source, such as a device; leave out what is about the others
     */
    String state(Predicate<String> visible);
}
