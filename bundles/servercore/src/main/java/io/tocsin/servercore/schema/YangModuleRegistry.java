package io.tocsin.servercore.schema;

import io.tocsin.api.Registration;
import io.tocsin.internal.access.AccessView;
import io.tocsin.internal.schema.ServedModule;
import io.tocsin.protocol.rpc.Hello;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Lists the modules that come with the server, those that other bundles have added, and for each user those of devices.
 * It is thread-safe.
 */
public final class YangModuleRegistry {
    public static final String MONITORING = "urn:ietf:params:xml:ns:yang:ietf-netconf-monitoring";
    public static final String LIBRARY = "urn:ietf:params:xml:ns:yang:ietf-yang-library";
    public static final String BASE_NOTIFICATIONS = "urn:ietf:params:xml:ns:yang:ietf-netconf-notifications";
    public static final String TOCSIN_STATE = "urn:tocsin:state";

    private static final String CAPABILITY = "urn:ietf:params:netconf:capability:";
    public static final String LIBRARY_REVISION = "2019-01-04";
    private static final List<YangModule> BUILT_IN = List.of(
            implemented("ietf-netconf@2011-06-01", "writable-running", "rollback-on-error", "xpath"),
            implemented("notifications@2008-07-14"),
            YangModule.of(withAgedTime(text("nc-notifications@2008-07-14")), List.of(), true),
            implemented("ietf-netconf-monitoring@2010-10-04"),
            implemented("ietf-netconf-notifications@2012-02-06"),
            implemented("ietf-yang-library@" + LIBRARY_REVISION),
            implemented("ietf-datastores@2018-02-14"),
            implemented("ietf-subscribed-notifications@2019-09-09", "encode-xml", "replay", "subtree", "xpath"),
            implemented("ietf-yang-push@2019-09-09", "on-change"),
            implemented("tocsin-events"),
            implemented("tocsin-state"),
            imported("ietf-inet-types@2013-07-15"),
            imported("ietf-yang-types@2013-07-15"),
            imported("ietf-interfaces@2018-02-20"),
            imported("ietf-ip@2018-02-22"),
            imported("ietf-netconf-acm@2018-02-14"),
            imported("ietf-network-instance@2019-01-21"),
            imported("ietf-restconf@2017-01-26"),
            imported("ietf-yang-patch@2017-02-22"),
            imported("ietf-yang-schema-mount@2019-01-14"));

    private final List<YangModule> added = new CopyOnWriteArrayList<>();
    private volatile Function<AccessView, List<ServedModule>> deviceModules = view -> List.of();
    private volatile Map<String, String> names = Stream.concat(BUILT_IN.stream(), RestconfModules.OWN.stream())
            .collect(Collectors.toUnmodifiableMap(YangModule::namespace, YangModule::name));

    /**
     * Adds a module. It stands in for one of its name that is only imported.
     *
     * @throws IllegalArgumentException if its name or namespace is that of one which is implemented already
     */
    public synchronized Registration add(YangModule module) {
        if (all().stream()
                .filter(YangModule::implemented)
                .anyMatch(known ->
                        known.name().equals(module.name()) || known.namespace().equals(module.namespace()))) {
            throw new IllegalArgumentException("the name or namespace of module " + module.name() + " is in use");
        }
        Map<String, String> more = new HashMap<>(names);
        more.put(module.namespace(), module.name());
        names = Map.copyOf(more);
        added.add(module);
        return () -> added.remove(module);
    }

    public void setDeviceModules(Function<AccessView, List<ServedModule>> source) {
        deviceModules = source;
    }

    /**
     * Returns the server's own modules, and then those that the user needs for the events of devices. The server's win, so
     * no device can change how a client speaks to the server.
     */
    public List<YangModule> visibleTo(AccessView view) {
        List<YangModule> own = all();
        Map<String, YangModule> byVersion = new LinkedHashMap<>();
        own.forEach(module -> byVersion.put(module.name() + "@" + module.revision(), module));
        for (ServedModule module : deviceModules.apply(view)) {
            boolean taken = own.stream()
                    .anyMatch(known -> known.implemented() && known.name().equals(module.name()));
            boolean clashes = own.stream()
                    .anyMatch(known -> known.namespace().equals(module.namespace())
                            && !known.name().equals(module.name()));
            if (!clashes) {
                byVersion.merge(
                        module.name() + "@" + module.revision(),
                        YangModule.of(module, module.implemented() && !taken),
                        (known, offered) -> offered.implemented() ? offered : known);
            }
        }
        return List.copyOf(byVersion.values());
    }

    /**
     * Returns the modules and submodules that a request for a text may mean. Without a revision it means the server's own
     * module, or else the implemented one, however many other revisions devices import.
     */
    public List<YangModule> find(AccessView view, String name, Optional<String> revision) {
        Predicate<YangModule> matches = module ->
                module.name().equals(name) && revision.orElse(module.revision()).equals(module.revision());
        List<YangModule> own = all().stream().filter(matches).toList();
        if (!own.isEmpty()) {
            return own;
        }
        List<YangModule> found = visibleTo(view).stream()
                .flatMap(YangModule::withSubmodules)
                .filter(matches)
                .toList();
        return found.stream()
                .filter(YangModule::implemented)
                .findFirst()
                .map(List::of)
                .orElse(found);
    }

    /** Returns the server's own modules. */
    public List<YangModule> all() {
        Map<String, YangModule> byVersion = new LinkedHashMap<>();
        Stream.concat(BUILT_IN.stream(), added.stream())
                .forEach(module -> byVersion.put(module.name() + "@" + module.revision(), module));
        return List.copyOf(byVersion.values());
    }

    /**
     * Returns the name of each namespace's module. A removed module stays in it, since its state may have been read
     * just before.
     */
    public Map<String, String> namesByNamespace() {
        return names;
    }

    /** Returns an id that changes whenever the set of modules does (RFC 8525). */
    public String contentId() {
        return contentId(all());
    }

    /** Returns the id of the modules that this user gets. */
    public String contentId(AccessView view) {
        return contentId(visibleTo(view));
    }

    private static String contentId(List<YangModule> modules) {
        String all = modules.stream()
                .map(module -> module.capability() + module.implemented())
                .sorted()
                .collect(Collectors.joining(" "));
        return HexFormat.of().toHexDigits(all.hashCode());
    }

    /**
     * Returns the capabilities of the server's hello. Modules of YANG 1.1 are among them, for clients that read no YANG
     * library. Those of devices are not, since there can be hundreds.
     */
    public List<String> capabilities(AccessView view) {
        Stream<String> protocol = Stream.of(
                Hello.BASE_1_0,
                Hello.BASE_1_1,
                Hello.NOTIFICATION,
                Hello.INTERLEAVE,
                Hello.XPATH,
                CAPABILITY + "writable-running:1.0",
                CAPABILITY + "rollback-on-error:1.0",
                CAPABILITY + "yang-library:1.0?revision=" + LIBRARY_REVISION + "&module-set-id=" + contentId(view));
        return Stream.concat(
                        protocol, all().stream().filter(YangModule::implemented).map(YangModule::capability))
                .toList();
    }

    static YangModule implemented(String file, String... features) {
        return YangModule.of(text(file), List.of(features), true);
    }

    private static YangModule imported(String file) {
        return YangModule.of(text(file), List.of(), false);
    }

    /** The published conversion of the schema in RFC 5277 section 3.4 lacks this leaf. */
    private static String withAgedTime(String module) {
        return module.replaceFirst(
                "( *)leaf replayLogCreationTime", "$1leaf replayLogAgedTime { type yang:date-and-time; }\n\n$0");
    }

    private static String text(String file) {
        try (InputStream in = YangModuleRegistry.class.getResourceAsStream("/META-INF/yang/" + file + ".yang")) {
            return new String(Objects.requireNonNull(in, file).readAllBytes(), StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
