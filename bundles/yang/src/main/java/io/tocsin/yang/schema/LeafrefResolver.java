package io.tocsin.yang.schema;

import io.tocsin.internal.text.Texts;
import io.tocsin.yang.parse.Statement;
import io.tocsin.yang.parse.YangException;
import io.tocsin.yang.type.JsonValue;
import io.tocsin.yang.type.UnionType;
import io.tocsin.yang.type.ValueContext;
import io.tocsin.yang.type.ValueType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Gives each leafref the type of the leaf that it points to (RFC 7951 section 6.7). This comes last, because a path means
 * something else wherever its grouping is used, and may lead to a node that another module adds or deviates.
 */
@SuppressWarnings("ReferenceEquality")
final class LeafrefResolver {
    private static final int MAX_CHAIN = 64;
    private static final int MAX_PATH_LENGTH = 8192;
    private static final long MAX_STEPS_PER_MODULE = 10_000_000;
    private static final Pattern PREDICATE_OR_SPACE = Pattern.compile("\\[[^\\[\\]]*+]|\\s++");

    /** Stands for a leafref until it is resolved. None is left in a compiled schema. */
    static final class Leafref implements ValueType {
        private final String path;
        private final List<String> steps;
        private final Scope scope;
        private final Statement statement;

        Leafref(String path, Scope scope, Statement statement) throws YangException {
            if (path.isEmpty() || path.length() > MAX_PATH_LENGTH) {
                throw new YangException("a leafref needs a path of at most " + MAX_PATH_LENGTH + " characters");
            }
            this.path = path;
            this.scope = scope;
            this.statement = statement;
            String bare = PREDICATE_OR_SPACE.matcher(path).replaceAll("");
            steps = List.of(bare.split("/", -1));
        }

        @Override
        public @Nullable JsonValue encode(String text, ValueContext context) {
            return null;
        }
    }

    private final SchemaNode root;
    private final ModuleProblems problems;
    private final Map<SchemaModule, Long> stepsTaken = new HashMap<>();

    LeafrefResolver(SchemaNode root, ModuleProblems problems) {
        this.root = root;
        this.problems = problems;
    }

    void resolveBelow(SchemaNode node) {
        for (SchemaNode child : node.children()) {
            resolve(child, 0);
            resolveBelow(child);
        }
    }

    /** Returns a type without leafrefs that stands for the given one at a node, or null after reporting why not. */
    @Nullable
    ValueType resolve(ValueType type, SchemaNode node, int depth) {
        List<ValueType> members = type instanceof UnionType union ? union.members() : List.of(type);
        if (members.stream().noneMatch(Leafref.class::isInstance)) {
            return type;
        }
        List<ValueType> resolved = new ArrayList<>();
        for (ValueType member : members) {
            ValueType target = member instanceof Leafref leafref ? follow(leafref, node, depth) : member;
            if (target == null) {
                return null;
            }
            resolved.add(target);
        }
        try {
            return type instanceof UnionType ? new UnionType(resolved) : resolved.get(0);
        } catch (YangException e) {
            problems.add(node.module().name(), node.path() + ": " + e.getMessage());
            return null;
        }
    }

    private @Nullable ValueType resolve(SchemaNode node, int depth) {
        ValueType type = node.type;
        if (type != null) {
            // A circle of leafrefs that comes back to this leaf finds it without a type, and ends there.
            node.type = null;
            node.type = resolve(type, node, depth);
        }
        return node.type;
    }

    private @Nullable ValueType follow(Leafref leafref, SchemaNode from, int depth) {
        try {
            if (depth > MAX_CHAIN) {
                throw new YangException("is in a chain of more than the limit of " + MAX_CHAIN + " leafrefs");
            }
            if (stepsTaken.merge(from.module(), (long) leafref.steps.size(), Long::sum) > MAX_STEPS_PER_MODULE) {
                throw new YangException(
                        "is beyond the limit of " + MAX_STEPS_PER_MODULE + " steps for a module's leafrefs");
            }
            SchemaNode target = target(leafref, from);
            ValueType type = resolve(target, depth + 1);
            if (type == null) {
                throw new YangException(
                        target.kind().isLeaf() ? "leads in a circle or to a broken leaf" : "leads to no leaf");
            }
            return type;
        } catch (YangException e) {
            String problem = "the leafref " + Texts.quote(leafref.path) + " " + e.getMessage();
            problems.add(from.module(), leafref.scope, leafref.statement, problem);
            return null;
        }
    }

    private SchemaNode target(Leafref leafref, SchemaNode from) throws YangException {
        SchemaNode node = from;
        for (String step : leafref.steps) {
            node = switch (step) {
                case "" -> root;
                case ".", "current()" -> node;
                case ".." -> up(node);
                default -> down(node, step, leafref.scope, from);
            };
            if (node == null) {
                throw new YangException("leads nowhere at " + Texts.quote(step));
            }
        }
        return node;
    }

    /** The input or output of an operation stands for the operation itself in a path (RFC 7950 section 6.4.1). */
    private static @Nullable SchemaNode up(SchemaNode node) {
        SchemaNode parent = node.parent();
        return parent != null && parent.kind() == SchemaNode.Kind.RPC ? parent.parent() : parent;
    }

    private static @Nullable SchemaNode down(SchemaNode node, String step, Scope scope, SchemaNode from)
            throws YangException {
        SchemaModule module;
        try {
            module = step.contains(":") ? scope.moduleOf(step) : from.module();
        } catch (YangException e) {
            throw new YangException("cannot be followed: " + e.getMessage());
        }
        SchemaNode child = node.childOrOnlyNamed(module.namespace(), Scope.localName(step));
        if (child == null || child.kind() != SchemaNode.Kind.RPC) {
            return child;
        }
        SchemaNode parameters = from;
        while (parameters != null && parameters.parent() != child) {
            parameters = parameters.parent();
        }
        return parameters;
    }
}
