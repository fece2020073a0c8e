package io.tocsin.api.state;

import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * Provides the operational state of one YANG module. Register it as a service, and {@code <get>} and YANG-Push serve
 * that state. Tocsin finds changes by asking for the state again and comparing.
 *
 * <p>To access rules the module's name is a source: a user sees this state if a rule's {@code sources} match that name.
 */
@ConsumerType
public interface StateProvider {
    /**
     * Returns the text of the YANG module, for {@code get-schema}. Tocsin takes the module's name, namespace and
     * revision from it.
     */
    String module();

    /**
     * Returns the key leaves of each list, by the list's path of local names, as in {@code Map.of("links/link",
     * List.of("id"))}. The key of a leaf-list is {@code "."}. A change among entries without keys is reported as a
     * change of their parent.
     */
    default Map<String, List<String>> keys() {
        return Map.of();
    }

    /**
     * Returns the module's current top-level data nodes as XML. It is called often and from several threads, so it must
     * be quick. If it throws, the state is left out and push updates are marked as incomplete.
     *
     * @param visible whether the user may see a source, such as a device; leave out what is about the others
     */
    String state(Predicate<String> visible);
}
