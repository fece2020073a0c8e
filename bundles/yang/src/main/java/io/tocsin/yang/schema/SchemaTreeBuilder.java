package io.tocsin.yang.schema;

import io.tocsin.internal.text.Texts;
import io.tocsin.yang.parse.ParsedModule;
import io.tocsin.yang.parse.Statement;
import io.tocsin.yang.parse.YangException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Turns statements into schema nodes, and expands their groupings. A few lines of groupings can stand for billions of
 * nodes, so all work is counted. A top-level statement that goes beyond a limit is left out whole.
 */
final class SchemaTreeBuilder {
    /** The maximum nesting of nodes and of the groupings that they come from. */
    static final int MAX_DEPTH = 200;

    /** The maximum number of statements that one top-level statement may expand to. */
    static final int MAX_EXPANSION = 1_000_000;

    /** The maximum for all statements of a module, which counts those that were left out too. */
    static final int MAX_MODULE_EXPANSION = 3 * MAX_EXPANSION;

    /** The maximum number of nodes in a set, which bounds its memory to about 100 MiB. */
    static final int MAX_NODES = 1_000_000;

    /** A long argument counts as several statements, since it is read again at each use of its grouping. */
    private static final int CHARACTERS_PER_STATEMENT = 64;

    private static final Map<String, SchemaNode.Kind> KINDS = Map.ofEntries(
            Map.entry("container", SchemaNode.Kind.CONTAINER),
            Map.entry("list", SchemaNode.Kind.LIST),
            Map.entry("leaf", SchemaNode.Kind.LEAF),
            Map.entry("leaf-list", SchemaNode.Kind.LEAF_LIST),
            Map.entry("anydata", SchemaNode.Kind.ANYDATA),
            Map.entry("anyxml", SchemaNode.Kind.ANYXML),
            Map.entry("notification", SchemaNode.Kind.NOTIFICATION),
            Map.entry("rpc", SchemaNode.Kind.RPC),
            Map.entry("action", SchemaNode.Kind.RPC),
            Map.entry("choice", SchemaNode.Kind.CHOICE),
            Map.entry("case", SchemaNode.Kind.CASE));

    /** Ends the work on a top-level statement. */
    private static final class LimitException extends Exception {
        private static final long serialVersionUID = 1L;

        LimitException(String limit) {
            super(limit, null, false, false);
        }
    }

    private final TypeCompiler types;
    private final ModuleProblems problems;
    private final Map<SchemaModule, Long> moduleExpansions = new HashMap<>();
    private final Set<Statement> openGroupings = new HashSet<>();
    private int nodes;
    private long expansion;
    private long expansionLeftInModule;

    SchemaTreeBuilder(TypeCompiler types, ModuleProblems problems) {
        this.types = types;
        this.problems = problems;
    }

    /** Adds the nodes of a top-level statement to its target, which is the root unless the statement is an augment. */
    void addTopLevel(SchemaNode target, Statement statement, Scope scope) {
        SchemaModule module = scope.module();
        int nodesBefore = nodes;
        expansion = 0;
        expansionLeftInModule = MAX_MODULE_EXPANSION - moduleExpansions.getOrDefault(module, 0L);
        openGroupings.clear();
        SchemaNode staging = new SchemaNode(target.kind(), module, target.name());
        try {
            if (statement.is("augment") || scope.isExtension(statement, "ietf-restconf", "yang-data")) {
                addChildren(staging, statement, scope, module, target.depth());
            } else if (scope.isExtension(statement, "ietf-yang-structure-ext", "structure")) {
                addNode(staging, SchemaNode.Kind.CONTAINER, statement, scope, module, 0);
            } else {
                add(staging, statement, scope, module, 0);
            }
            staging.children().forEach(node -> attach(target, node, statement, scope));
        } catch (LimitException e) {
            nodes = nodesBefore;
            String name = statement.keyword() + " " + Texts.quote(statement.argument());
            problems.add(module, scope, statement, Texts.printable(name) + " is left out, because " + e.getMessage());
        }
        moduleExpansions.merge(module, expansion, Long::sum);
    }

    /** Follows a schema node identifier, in which the scope's own prefix stands for the module that the nodes are in. */
    static SchemaNode find(SchemaNode start, String path, Scope scope, SchemaModule module) throws YangException {
        SchemaNode node = start;
        for (String part : path.split("/", -1)) {
            String step = part.strip();
            if (!step.isEmpty()) {
                SchemaModule owner = scope.isOwn(step) ? module : scope.moduleOf(step);
                node = node.childOrOnlyNamed(owner.namespace(), Scope.localName(step));
                if (node == null) {
                    throw new YangException("the target " + Texts.quote(path) + " has no node " + Texts.quote(step));
                }
            }
        }
        return node;
    }

    /** Finds the target of an augment. */
    static SchemaNode findParent(SchemaNode start, String path, Scope scope, SchemaModule module) throws YangException {
        SchemaNode target = find(start, path, scope, module);
        if (target.kind().isLeaf() || target.kind().isAny() || target.equals(start)) {
            throw new YangException("the target " + Texts.quote(path) + " cannot be augmented");
        }
        return target;
    }

    private void addChildren(SchemaNode parent, Statement block, Scope outer, SchemaModule module, int depth)
            throws LimitException {
        Scope scope = outer.enter(block);
        for (Statement child : block.children()) {
            add(parent, child, scope, module, depth + 1);
        }
    }

    private void add(SchemaNode parent, Statement statement, Scope scope, SchemaModule module, int depth)
            throws LimitException {
        count(1 + statement.argument().length() / CHARACTERS_PER_STATEMENT, depth);
        SchemaNode.Kind kind = KINDS.get(statement.keyword());
        if (kind != null) {
            addNode(parent, kind, statement, scope, module, depth);
        } else if (statement.is("uses")) {
            expand(parent, statement, scope, module, depth);
        }
    }

    private void addNode(
            SchemaNode parent, SchemaNode.Kind kind, Statement statement, Scope scope, SchemaModule module, int depth)
            throws LimitException {
        String name = statement.argument();
        if (!ParsedModule.isIdentifier(name)) {
            problems.add(module, scope, statement, Texts.quote(name) + " is not a YANG identifier");
            return;
        }
        SchemaNode node = newNode(kind, module, name);
        if (kind.isLeaf()) {
            count(statement.children().size(), depth);
            node.type = types.typeOf(statement, scope, module);
        } else if (kind == SchemaNode.Kind.RPC) {
            addParameters(node, SchemaNode.Kind.INPUT, "input", statement, scope, depth);
            addParameters(node, SchemaNode.Kind.OUTPUT, "output", statement, scope, depth);
        } else if (!kind.isAny()) {
            addChildren(node, statement, scope, module, depth);
            node.keys = kind == SchemaNode.Kind.LIST ? keysOf(statement, depth) : List.of();
        }
        if (parent.kind() == SchemaNode.Kind.CHOICE && kind != SchemaNode.Kind.CASE) {
            // A node that stands directly in a choice has a case of the same name around it (RFC 7950 section 7.9.2).
            SchemaNode implicitCase = newNode(SchemaNode.Kind.CASE, module, name);
            implicitCase.add(node);
            node = implicitCase;
        }
        attach(parent, node, statement, scope);
    }

    private List<String> keysOf(Statement list, int depth) throws LimitException {
        String keys = list.argumentOf("key");
        count(keys.length() / CHARACTERS_PER_STATEMENT, depth);
        return keys.isEmpty()
                ? List.of()
                : Arrays.stream(keys.split("\\s+")).map(Scope::localName).toList();
    }

    /** An operation has an input and an output even where it does not state them, since an augment may fill them. */
    private void addParameters(
            SchemaNode operation, SchemaNode.Kind kind, String keyword, Statement statement, Scope scope, int depth)
            throws LimitException {
        count(statement.children().size(), depth);
        SchemaNode parameters = newNode(kind, operation.module(), keyword);
        Statement block = statement.first(keyword);
        if (block != null) {
            addChildren(parameters, block, scope.enter(statement), operation.module(), depth + 1);
        }
        operation.add(parameters);
    }

    private void expand(SchemaNode parent, Statement uses, Scope scope, SchemaModule module, int depth)
            throws LimitException {
        try {
            Scope.Definition grouping = scope.find("grouping", uses.argument().strip());
            if (!openGroupings.add(grouping.statement())) {
                throw new YangException("the grouping " + Texts.quote(uses.argument()) + " uses itself");
            }
            addChildren(parent, grouping.statement(), grouping.scope(), module, depth);
            openGroupings.remove(grouping.statement());
        } catch (YangException e) {
            problems.add(module, scope, uses, e.getMessage());
            return;
        }
        for (Statement change : uses.children()) {
            count(1 + change.argument().length() / CHARACTERS_PER_STATEMENT, depth);
            try {
                if (change.is("augment")) {
                    SchemaNode target = findParent(parent, change.argument(), scope, module);
                    addChildren(target, change, scope, module, depth + target.depth() - parent.depth());
                } else if (change.is("refine")) {
                    // Nothing that a refine may change shows in JSON, but one without a target is a flaw to report.
                    find(parent, change.argument(), scope, module);
                }
            } catch (YangException e) {
                problems.add(module, scope, change, e.getMessage());
            }
        }
    }

    private void attach(SchemaNode parent, SchemaNode node, Statement statement, Scope scope) {
        if (!parent.add(node)) {
            problems.add(node.module(), scope, statement, "the node " + node.name() + " is defined twice");
        }
    }

    private SchemaNode newNode(SchemaNode.Kind kind, SchemaModule module, String name) throws LimitException {
        if (++nodes > MAX_NODES) {
            throw new LimitException("the modules have more than the limit of " + MAX_NODES + " nodes");
        }
        return new SchemaNode(kind, module, name);
    }

    private void count(int statements, int depth) throws LimitException {
        expansion += statements;
        if (depth > MAX_DEPTH) {
            throw new LimitException("its nodes and groupings are nested deeper than the limit of " + MAX_DEPTH);
        }
        if (expansion > MAX_EXPANSION) {
            throw new LimitException("its groupings expand beyond the limit of " + MAX_EXPANSION + " statements");
        }
        if (expansion > expansionLeftInModule) {
            throw new LimitException(
                    "the module's groupings expand beyond the limit of " + MAX_MODULE_EXPANSION + " statements");
        }
    }
}
