package io.tocsin.yang.schema;

import io.tocsin.yang.parse.ParsedModule;
import io.tocsin.yang.parse.Statement;
import io.tocsin.yang.parse.YangException;
import io.tocsin.yang.type.Identity;
import io.tocsin.yang.type.ValueType;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** Compiles one set of modules, in steps that each need the one before it to be done for all modules. */
final class SchemaCompiler {
    /** A top-level statement, with the scope of its module or submodule. */
    private record TopLevel(Statement statement, Scope scope) {
        int steps() {
            return (int) statement.argument().chars().filter(c -> c == '/').count();
        }
    }

    private final ModuleProblems problems = new ModuleProblems();
    private final TypeCompiler types = new TypeCompiler(problems);
    private final SchemaTreeBuilder builder = new SchemaTreeBuilder(types, problems);
    private final SchemaNode root = new SchemaNode(SchemaNode.Kind.ROOT, new SchemaModule("", ""), "");
    private final List<SchemaModule> modules = new ArrayList<>();
    private final List<TopLevel> statements = new ArrayList<>();

    SchemaCompiler(Collection<ParsedModule> parsed) {
        for (ModuleLinker.LinkedModule linked : new ModuleLinker(parsed, problems).implemented()) {
            modules.add(linked.module());
            for (Scope file : linked.files()) {
                file.file().statement().children().forEach(statement -> statements.add(new TopLevel(statement, file)));
            }
        }
    }

    YangSchema compile() {
        all("identity").forEach(this::declareIdentity);
        all("identity").forEach(this::deriveIdentity);
        // A broken typedef is reported for its own module, and not only for the modules that use it.
        all("typedef").forEach(top -> types.typeOf(top.statement, top.scope, top.scope.module()));
        for (TopLevel top : statements) {
            if (!top.statement.is("augment")) {
                builder.addTopLevel(root, top.statement, top.scope);
            }
        }
        // An augment may aim at a node that another one adds, and its path is then the longer of the two.
        all("augment").sorted(Comparator.comparingInt(TopLevel::steps)).forEach(this::augment);
        all("deviation").forEach(this::deviate);
        root.removeChoices(node -> problems.add(node.module().name(), "the node " + node.path() + " is defined twice"));
        LeafrefResolver leafrefs = new LeafrefResolver(root, problems);
        leafrefs.resolveBelow(root);
        statements.forEach(top -> addAnnotation(top, leafrefs));
        return new YangSchema(root, modules, problems.toMap());
    }

    private Stream<TopLevel> all(String keyword) {
        return statements.stream().filter(top -> top.statement.is(keyword));
    }

    private void declareIdentity(TopLevel top) {
        SchemaModule module = top.scope.module();
        String name = top.statement.argument();
        module.identities.putIfAbsent(name, new Identity(module.name(), name));
    }

    private void deriveIdentity(TopLevel top) {
        Identity identity = Objects.requireNonNull(top.scope.module().identity(top.statement.argument()));
        for (Statement base : top.statement.all("base")) {
            try {
                identity.addBase(top.scope.identity(base.argument().strip()));
            } catch (YangException e) {
                report(top, e);
            }
        }
    }

    private void augment(TopLevel top) {
        try {
            SchemaNode target =
                    SchemaTreeBuilder.findParent(root, top.statement.argument(), top.scope, top.scope.module());
            builder.addTopLevel(target, top.statement, top.scope);
        } catch (YangException e) {
            report(top, e);
        }
    }

    /** Applies a change of type. A node that is not supported stays, so that a device which sends it anyway is read. */
    private void deviate(TopLevel top) {
        try {
            SchemaModule module = top.scope.module();
            SchemaNode target = SchemaTreeBuilder.find(root, top.statement.argument(), top.scope, module);
            for (Statement deviate : top.statement.all("deviate")) {
                if (deviate.first("type") != null && target.kind().isLeaf()) {
                    ValueType type = types.typeOf(deviate, top.scope, module);
                    target.type = type == null ? target.type : type;
                }
            }
        } catch (YangException e) {
            report(top, e);
        }
    }

    private void addAnnotation(TopLevel top, LeafrefResolver leafrefs) {
        if (top.scope.isExtension(top.statement, "ietf-yang-metadata", "annotation")) {
            SchemaModule module = top.scope.module();
            String name = top.statement.argument();
            ValueType declared = types.typeOf(top.statement, top.scope, module);
            ValueType type = declared == null
                    ? null
                    : leafrefs.resolve(declared, new SchemaNode(SchemaNode.Kind.LEAF, module, name), 0);
            if (type != null) {
                module.annotations.put(name, type);
            }
        }
    }

    private void report(TopLevel top, YangException problem) {
        problems.add(top.scope.module(), top.scope, top.statement, problem.getMessage());
    }
}
