package io.tocsin.yang.schema;

import io.tocsin.yang.parse.ParsedModule;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;

/** A compiled set of modules, which holds what JSON needs to know of them. It is immutable. */
public final class YangSchema {
    /** The set without any module. */
    public static final YangSchema EMPTY = compile(List.of());

    private final SchemaNode root;
    private final Map<String, SchemaModule> modulesByName = new HashMap<>();
    private final Map<String, SchemaModule> modulesByNamespace = new HashMap<>();
    private final Map<String, List<String>> problems;
    private final Set<String> notificationModules = new TreeSet<>();

    YangSchema(SchemaNode root, Collection<SchemaModule> modules, Map<String, List<String>> problems) {
        this.root = root;
        this.problems = problems;
        for (SchemaModule module : modules) {
            modulesByName.put(module.name(), module);
            modulesByNamespace.putIfAbsent(module.namespace(), module);
        }
        findNotificationModules(root, false);
    }

    /**
     * Compiles modules and their submodules. Whatever is broken, missing or beyond a limit costs only the nodes that depend
     * on it, and shows in {@link #problems}. Of two modules with one name, the first is implemented, and the other serves
     * only the imports that ask for its revision. All features count as supported.
     */
    public static YangSchema compile(Collection<ParsedModule> modules) {
        return new SchemaCompiler(modules).compile();
    }

    private void findNotificationModules(SchemaNode node, boolean inNotification) {
        for (SchemaNode child : node.children()) {
            boolean within = inNotification || child.kind() == SchemaNode.Kind.NOTIFICATION;
            if (within) {
                notificationModules.add(child.module().name());
            }
            if (within || child.hasNotificationBelow()) {
                findNotificationModules(child, within);
            }
        }
    }

    /** Returns what is wrong with each broken module, by its name. A submodule counts as a part of its module. */
    public Map<String, List<String>> problems() {
        return problems;
    }

    /** Returns the names of the modules that define a notification, or add nodes to one. */
    public Set<String> notificationModules() {
        return Collections.unmodifiableSet(notificationModules);
    }

    public Optional<String> moduleName(String namespace) {
        return Optional.ofNullable(moduleOf(namespace)).map(SchemaModule::name);
    }

    public Optional<String> namespace(String moduleName) {
        return Optional.ofNullable(moduleNamed(moduleName)).map(SchemaModule::namespace);
    }

    /** Whether the outermost element of an event is a data node that has notifications inside (RFC 7950 section 7.16.2). */
    public boolean hasNestedNotifications(QName eventType) {
        SchemaNode top = root.child(eventType.getNamespaceURI(), eventType.getLocalPart());
        return top != null && top.hasNotificationBelow();
    }

    /** Returns the parent of all top-level nodes. */
    public SchemaNode root() {
        return root;
    }

    public @Nullable SchemaModule moduleOf(String namespace) {
        return modulesByNamespace.get(namespace);
    }

    public @Nullable SchemaModule moduleNamed(String name) {
        return modulesByName.get(name);
    }
}
