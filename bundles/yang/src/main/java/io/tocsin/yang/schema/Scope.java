package io.tocsin.yang.schema;

import io.tocsin.internal.text.Texts;
import io.tocsin.yang.parse.ParsedModule;
import io.tocsin.yang.parse.Statement;
import io.tocsin.yang.parse.YangException;
import io.tocsin.yang.type.Identity;
import org.jspecify.annotations.Nullable;

/** A place in a module's text, which gives prefixes, typedefs and groupings their meaning (RFC 7950 section 5.5). */
final class Scope {
    /** A typedef or a grouping, with the scope that it stands in. */
    record Definition(Statement statement, Scope scope) {}

    private final ModuleLinker linker;
    private final ModuleLinker.LinkedModule owner;
    private final ParsedModule file;
    private final Statement block;
    private final @Nullable Scope outer;

    /** Makes the top-level scope of a module or submodule. */
    Scope(ModuleLinker linker, ModuleLinker.LinkedModule owner, ParsedModule file) {
        this.linker = linker;
        this.owner = owner;
        this.file = file;
        block = file.statement();
        outer = null;
    }

    private Scope(Scope outer, Statement block) {
        linker = outer.linker;
        owner = outer.owner;
        file = outer.file;
        this.block = block;
        this.outer = outer;
    }

    /** Returns the scope of the substatements of a statement that stands in this scope. */
    Scope enter(Statement statement) {
        return statement.hasDefinitions() ? new Scope(this, statement) : this;
    }

    ParsedModule file() {
        return file;
    }

    SchemaModule module() {
        return owner.module();
    }

    String locate(Statement statement) {
        return file.name() + " line " + statement.line();
    }

    static String localName(String reference) {
        return reference.substring(reference.indexOf(':') + 1);
    }

    /** Returns the module that the prefix of a name stands for, or this scope's own if the name has no prefix. */
    SchemaModule moduleOf(String reference) throws YangException {
        return linkedModuleOf(reference).module();
    }

    /** Whether a name has no prefix, or that of this scope's module. */
    boolean isOwn(String reference) {
        int colon = reference.indexOf(':');
        return colon < 0 || (colon == file.prefix().length() && reference.startsWith(file.prefix()));
    }

    /** Whether a statement is an extension of this name from this module. */
    boolean isExtension(Statement statement, String module, String name) {
        String keyword = statement.keyword();
        ParsedModule.Reference imported =
                keyword.endsWith(":" + name) ? file.importOf(keyword.substring(0, keyword.indexOf(':'))) : null;
        return imported != null && imported.name().equals(module);
    }

    /** Finds a {@code typedef} or a {@code grouping} by a name that may have a prefix. */
    Definition find(String keyword, String reference) throws YangException {
        String name = localName(reference);
        if (isOwn(reference)) {
            for (Scope scope = this; scope != null; scope = scope.outer) {
                Statement found = scope.block.definition(keyword, name);
                if (found != null) {
                    return new Definition(found, scope);
                }
            }
        }
        for (Scope top : linkedModuleOf(reference).files()) {
            Statement found = top.block.definition(keyword, name);
            if (found != null) {
                return new Definition(found, top);
            }
        }
        throw new YangException("the " + keyword + " " + Texts.quote(reference) + " is not defined");
    }

    Identity identity(String reference) throws YangException {
        Identity identity = moduleOf(reference).identity(localName(reference));
        if (identity == null) {
            throw new YangException("the identity " + Texts.quote(reference) + " is not defined");
        }
        return identity;
    }

    private ModuleLinker.LinkedModule linkedModuleOf(String reference) throws YangException {
        if (isOwn(reference)) {
            return owner;
        }
        ParsedModule.Reference imported = file.importOf(reference.substring(0, reference.indexOf(':')));
        if (imported == null) {
            throw new YangException("no import has the prefix of " + Texts.quote(reference));
        }
        ModuleLinker.LinkedModule found = linker.find(imported);
        if (found == null) {
            throw new YangException(Texts.quote(reference) + " needs the missing module " + imported.name());
        }
        return found;
    }
}
