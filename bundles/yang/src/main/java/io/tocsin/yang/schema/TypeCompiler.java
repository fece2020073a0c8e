package io.tocsin.yang.schema;

import io.tocsin.internal.text.Texts;
import io.tocsin.yang.parse.Statement;
import io.tocsin.yang.parse.YangException;
import io.tocsin.yang.type.BitsType;
import io.tocsin.yang.type.EnumerationType;
import io.tocsin.yang.type.Identity;
import io.tocsin.yang.type.IdentityType;
import io.tocsin.yang.type.NumberType;
import io.tocsin.yang.type.PatternRestriction;
import io.tocsin.yang.type.SimpleType;
import io.tocsin.yang.type.StringType;
import io.tocsin.yang.type.UnionType;
import io.tocsin.yang.type.ValueType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Compiles {@code type} statements, each of them once however often its grouping or typedef is used. A restriction that
 * is wrong is reported and left out, so that it does not cost the type.
 */
final class TypeCompiler {
    private static final int MAX_DEPTH = 64;
    private static final Map<String, ValueType> BUILT_IN = builtInTypes();

    private final Map<Statement, ValueType> compiled = new HashMap<>();
    private final Map<Statement, YangException> failures = new HashMap<>();
    private final ModuleProblems problems;

    TypeCompiler(ModuleProblems problems) {
        this.problems = problems;
    }

    private static Map<String, ValueType> builtInTypes() {
        Map<String, ValueType> types = new HashMap<>();
        for (int bits = Byte.SIZE; bits <= Long.SIZE; bits *= 2) {
            types.put("int" + bits, NumberType.signed(bits));
            types.put("uint" + bits, NumberType.unsigned(bits));
        }
        types.put("string", StringType.STRING);
        types.put("binary", StringType.BINARY);
        types.put("boolean", SimpleType.BOOLEAN);
        types.put("empty", SimpleType.EMPTY);
        types.put("instance-identifier", SimpleType.INSTANCE_IDENTIFIER);
        types.put("enumeration", new EnumerationType(Set.of()));
        types.put("bits", new BitsType(Map.of()));
        return types;
    }

    /** Returns the type of a leaf, typedef or the like, or else reports the cause as a problem of the given module. */
    @Nullable
    ValueType typeOf(Statement owner, Scope scope, SchemaModule module) {
        try {
            return typeOf(owner, scope, 0);
        } catch (YangException e) {
            problems.add(module, scope, owner, e.getMessage());
            return null;
        }
    }

    /** Returns the type that a statement states or has. A failure is remembered too, so that no work is done twice. */
    private ValueType typeOf(Statement statement, Scope scope, int depth) throws YangException {
        YangException failure = failures.get(statement);
        if (failure != null) {
            throw failure;
        }
        if (depth > MAX_DEPTH) {
            throw new YangException("types are derived in a circle, or deeper than the limit of " + MAX_DEPTH);
        }
        ValueType result = compiled.get(statement);
        if (result == null) {
            try {
                result = compile(statement, scope, depth);
            } catch (YangException e) {
                failures.put(statement, e);
                throw e;
            }
            compiled.put(statement, result);
        }
        return result;
    }

    private ValueType compile(Statement statement, Scope scope, int depth) throws YangException {
        Statement type = statement.is("type") ? statement : statement.first("type");
        if (type == null) {
            throw new YangException(
                    "the " + statement.keyword() + " " + Texts.quote(statement.argument()) + " has no type");
        }
        return restrict(base(type, scope, depth + 1), type, scope);
    }

    private ValueType base(Statement type, Scope scope, int depth) throws YangException {
        String name = type.argument().strip();
        return switch (name) {
            case "decimal64" -> NumberType.decimal(type.argumentOf("fraction-digits"));
            case "identityref" -> identityref(type, scope);
            case "leafref" -> new LeafrefResolver.Leafref(type.argumentOf("path"), scope, type);
            case "union" -> union(type, scope, depth);
            default -> {
                ValueType builtIn = BUILT_IN.get(name);
                yield builtIn != null ? builtIn : derived(scope.find("typedef", name), depth);
            }
        };
    }

    private ValueType derived(Scope.Definition typedef, int depth) throws YangException {
        boolean xpath = typedef.statement().argument().equals("xpath1.0")
                && typedef.scope().module().name().equals("ietf-yang-types");
        return xpath ? SimpleType.XPATH : typeOf(typedef.statement(), typedef.scope(), depth);
    }

    private static ValueType identityref(Statement type, Scope scope) throws YangException {
        List<Identity> bases = new ArrayList<>();
        for (Statement base : type.all("base")) {
            bases.add(scope.identity(base.argument().strip()));
        }
        return new IdentityType(List.copyOf(bases));
    }

    private ValueType union(Statement type, Scope scope, int depth) throws YangException {
        List<ValueType> members = new ArrayList<>();
        for (Statement member : type.all("type")) {
            members.add(typeOf(member, scope, depth));
        }
        UnionType union = new UnionType(members);
        union.patternProblems().forEach(problem -> problems.add(scope.module(), scope, type, problem));
        return union;
    }

    private ValueType restrict(ValueType base, Statement type, Scope scope) {
        if (base instanceof EnumerationType && type.first("enum") != null) {
            return new EnumerationType(
                    type.all("enum").stream().map(Statement::argument).collect(Collectors.toSet()));
        }
        if (base instanceof BitsType bits && type.first("bit") != null) {
            return bits(bits, type);
        }
        ValueType result = base;
        for (Statement restriction : type.children()) {
            try {
                result = apply(restriction, result, scope);
            } catch (YangException e) {
                problems.add(scope.module(), scope, restriction, e.getMessage());
            }
        }
        return result;
    }

    private static ValueType apply(Statement restriction, ValueType type, Scope scope) throws YangException {
        if (type instanceof NumberType number && restriction.is("range")) {
            return number.withRange(restriction.argument());
        }
        if (type instanceof StringType string && restriction.is("length")) {
            return string.withLength(restriction.argument());
        }
        if (type instanceof StringType string && restriction.is("pattern")) {
            String source = restriction.argument();
            // Older OpenConfig modules have POSIX patterns, whose anchors would be plain characters in XML Schema.
            if (scope.module().name().startsWith("openconfig-") && source.startsWith("^") && source.endsWith("$")) {
                source = source.substring(1, source.length() - 1).replace("$|^", "|");
            }
            boolean inverted = restriction.argumentOf("modifier").equals("invert-match");
            return string.withPattern(new PatternRestriction(source, inverted));
        }
        return type;
    }

    /** Numbers the bits as RFC 7950 section 9.7.4.2 says. In a derived type they keep the positions that they had. */
    private static ValueType bits(BitsType base, Statement type) {
        Map<String, Long> positions = new HashMap<>();
        long next = 0;
        for (Statement bit : type.all("bit")) {
            String stated = bit.argumentOf("position");
            long position = stated.matches("\\d{1,10}")
                    ? Long.parseLong(stated)
                    : base.positions().getOrDefault(bit.argument(), next);
            positions.put(bit.argument(), position);
            next = Math.max(next, position + 1);
        }
        return new BitsType(positions);
    }
}
