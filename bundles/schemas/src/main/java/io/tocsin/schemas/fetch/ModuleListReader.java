package io.tocsin.schemas.fetch;

import io.tocsin.internal.request.ConnectedDevice;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.schemas.store.ListedModule;
import io.tocsin.yang.parse.ParsedModule;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.w3c.dom.Element;

/**
 * Gathers the modules that a device lists in its hello, its schema list (RFC 6022) and its YANG library (RFC 8525 and RFC
 * 7895). None of them is complete: a hello omits YANG 1.1 modules, and a schema list omits features. It does no I/O.
 */
final class ModuleListReader {
    static final String MONITORING = "urn:ietf:params:xml:ns:yang:ietf-netconf-monitoring";
    static final String LIBRARY = "urn:ietf:params:xml:ns:yang:ietf-yang-library";

    private static final String LIBRARY_CAPABILITY = "urn:ietf:params:netconf:capability:yang-library:";
    private static final int MAX_MODULES = 20_000;
    private static final int MAX_FEATURES = 1_000;
    private static final Pattern REVISION = Pattern.compile("[\\w.:-]{0,40}");
    private static final Pattern NAMESPACE = Pattern.compile("[^\\s'\\p{Cntrl}]{0,500}");

    /** A list that has to be asked for. */
    enum Source {
        SCHEMA_LIST("<netconf-state xmlns='" + MONITORING + "'><schemas/></netconf-state>"),
        YANG_LIBRARY("<yang-library xmlns='" + LIBRARY + "'/>"),
        MODULES_STATE("<modules-state xmlns='" + LIBRARY + "'/>");

        private final String filter;

        Source(String filter) {
            this.filter = filter;
        }

        String request() {
            return "<get xmlns='" + Namespaces.BASE + "'><filter type='subtree'>" + filter + "</filter></get>";
        }
    }

    private final ConnectedDevice device;
    private final Map<String, ListedModule> modules = new HashMap<>();
    private final Set<Source> asked = new HashSet<>();
    private boolean libraryRead;

    ModuleListReader(ConnectedDevice device) {
        this.device = device;
        device.capabilities().forEach(this::addCapability);
    }

    /** Says whether the hello changes whenever the modules do (RFC 7950 section 5.6.4). */
    static boolean hasLibraryId(ConnectedDevice device) {
        return device.capabilities().stream()
                .anyMatch(capability -> capability.startsWith(LIBRARY_CAPABILITY) && capability.contains("-id="));
    }

    /** Returns the list to ask for next. A device that announces neither monitoring nor a library is asked nothing. */
    Optional<Source> next() {
        boolean hasLibrary = device.capabilities().stream().anyMatch(listed -> listed.startsWith(LIBRARY_CAPABILITY))
                || lists(LIBRARY);
        return Arrays.stream(Source.values())
                .filter(source -> !asked.contains(source))
                .filter(source -> source == Source.SCHEMA_LIST
                        ? device.has(MONITORING) || lists(MONITORING)
                        : hasLibrary && !libraryRead)
                .findFirst();
    }

    void skip(Source source) {
        asked.add(source);
    }

    void read(Source source, Element reply) {
        asked.add(source);
        switch (source) {
            case SCHEMA_LIST ->
                find(reply, "data", "netconf-state", "schemas", "schema")
                        .filter(schema -> text(schema, "format").matches("(.*:)?yang|"))
                        .forEach(schema -> add(
                                text(schema, "identifier"),
                                text(schema, "version"),
                                text(schema, "namespace"),
                                List.of(),
                                false));
            case YANG_LIBRARY ->
                find(reply, "data", "yang-library", "module-set").forEach(set -> {
                    find(set, "module").forEach(module -> addLibraryModule(module, true));
                    find(set, "import-only-module").forEach(module -> addLibraryModule(module, false));
                });
            case MODULES_STATE ->
                find(reply, "data", "modules-state", "module")
                        .forEach(module -> addLibraryModule(
                                module, !text(module, "conformance-type").equals("import")));
        }
    }

    /** A module that one list gives without a revision is the one that another gives with one. */
    Collection<ListedModule> modules() {
        Map<String, ListedModule> all = new HashMap<>(modules);
        modules.values().stream()
                .filter(module -> !module.revision().isEmpty())
                .sorted(ListedModule.PREFERRED_FIRST)
                .forEach(dated -> Optional.ofNullable(all.remove(dated.name()))
                        .ifPresent(undated -> all.put(dated.key(), merge(dated, undated))));
        return all.values();
    }

    private boolean lists(String namespace) {
        return modules.values().stream().anyMatch(module -> module.namespace().equals(namespace));
    }

    /** Reads a capability of RFC 6020 section 5.6.4. Some devices escape its ampersands twice. */
    private void addCapability(String capability) {
        String[] parts = capability.split("\\?", 2);
        if (parts.length == 2) {
            Map<String, String> parameters = new HashMap<>();
            for (String parameter : parts[1].split("&(amp;)?", -1)) {
                String[] pair = parameter.split("=", 2);
                parameters.put(pair[0].strip(), pair.length == 2 ? pair[1].strip() : "");
            }
            add(
                    parameters.getOrDefault("module", ""),
                    parameters.getOrDefault("revision", ""),
                    parts[0],
                    List.of(parameters.getOrDefault("features", "").split(",", -1)),
                    true);
            for (String deviation : parameters.getOrDefault("deviations", "").split(",", -1)) {
                add(deviation, "", "", List.of(), true);
            }
        }
    }

    private void addLibraryModule(Element module, boolean implemented) {
        libraryRead = true;
        List<String> features = find(module, "feature")
                .map(feature -> feature.getTextContent().strip())
                .toList();
        add(text(module, "name"), text(module, "revision"), text(module, "namespace"), features, implemented);
        find(module, "submodule")
                .forEach(part -> add(text(part, "name"), text(part, "revision"), "", List.of(), implemented));
    }

    private void add(String name, String revision, String namespace, List<String> features, boolean implemented) {
        if (ParsedModule.isIdentifier(name) && modules.size() < MAX_MODULES) {
            ListedModule module = new ListedModule(
                    name,
                    REVISION.matcher(revision).matches() ? revision : "",
                    NAMESPACE.matcher(namespace).matches() ? namespace : "",
                    distinctFeatures(features.stream()),
                    implemented);
            modules.merge(module.key(), module, ModuleListReader::merge);
        }
    }

    private static ListedModule merge(ListedModule first, ListedModule second) {
        return new ListedModule(
                first.name(),
                first.revision(),
                first.namespace().isEmpty() ? second.namespace() : first.namespace(),
                distinctFeatures(Stream.concat(first.features().stream(), second.features().stream())),
                first.implemented() || second.implemented());
    }

    private static List<String> distinctFeatures(Stream<String> features) {
        return features.filter(ParsedModule::isIdentifier)
                .distinct()
                .sorted()
                .limit(MAX_FEATURES)
                .toList();
    }

    private static Stream<Element> find(Element root, String... path) {
        Stream<Element> found = Stream.of(root);
        for (String name : path) {
            found = found.flatMap(parent -> Xml.children(parent, name).stream());
        }
        return found;
    }

    private static String text(Element parent, String leaf) {
        return Xml.text(parent, leaf).orElse("");
    }
}
