package io.tocsin.yang.json;

import io.tocsin.yang.Modules;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Random modules that are valid YANG, and random events that fit them. The module {@code a} has the notification
 * {@code e}, with groupings from its submodule {@code s}. The module {@code b} augments and deviates it.
 */
final class RandomModel {
    private record Type(String yang, List<String> values) {
        Type(String yang, String... values) {
            this(yang, List.of(values));
        }
    }

    /** Adds the elements of a node to those of its siblings. */
    private interface Instances {
        void addTo(List<String> siblings);
    }

    private static final List<Type> TYPES = List.of(
            new Type("int8;", "-128", "0", "+127", "5"),
            new Type("uint16 { range '1..10 | 100..max'; }", "1", "10", "65535"),
            new Type("int32;", "-2147483648", "2147483647"),
            new Type("uint32;", "0", "4294967295"),
            new Type("int64;", "-9223372036854775808", "7"),
            new Type("uint64;", "18446744073709551615", "0"),
            new Type("decimal64 { fraction-digits 3; }", "-0.5", "3", "2.250", "100.001"),
            new Type("boolean;", "true", "false"),
            new Type("string;", "0042", "a &lt;b&gt; &amp; \"é\" 日本 😀", "true", "two\nlines\\"),
            new Type("binary;", "AAEC", "/w=="),
            new Type("enumeration { enum up; enum 7; }", "up", "7"),
            new Type("bits { bit x; bit y; bit z; }", "z x", "y", "x y z"),
            new Type("identityref { base a:colour; }", "p:red", "q:blue"),
            new Type("instance-identifier { require-instance false; }", "/p:box/p:port[p:id='7']/p:id", "/p:box/q:lid"),
            new Type("leafref { path /a:box/a:port/a:id; require-instance false; }", "1", "200"),
            new Type("a:small;", "1", "9"),
            new Type("union { type a:small; type int64; type boolean; type string; }", "3", "10", "true", "x"),
            new Type(
                    "union { type string { pattern '1\\d*'; } type string { length 3; } type uint16; }",
                    "12",
                    "234",
                    "23"),
            new Type(
                    "union { type identityref { base a:colour; } type enumeration { enum none; } type int8; }",
                    "q:blue",
                    "none",
                    "4"));

    private final Random random;
    private final StringBuilder groupings = new StringBuilder();
    private final StringBuilder changes = new StringBuilder();
    private final StringBuilder body = new StringBuilder();
    private final Instances content;
    private int names;

    RandomModel(long seed) {
        random = new Random(seed);
        content = children(body, "/a:e", "a", 0);
    }

    /** Returns the text of each module and submodule by its name. */
    Map<String, String> modules() {
        return new TreeMap<>(Map.of(
                "a", Modules.module("a", "include s; notification e {\n" + body + "}"),
                "b", Modules.module("b", """
                        import a { prefix a; } identity blue { base a:red; } augment /a:box { leaf lid { type string; } }
                        """ + changes),
                "s", """
                        submodule s { yang-version 1.1; belongs-to a { prefix a; }
                        identity colour; identity red { base colour; } typedef small { type uint8 { range 1..9; } }
                        container box { list port { key id; leaf id { type uint8; } } }
                        """ + groupings + "}"));
    }

    String nextEvent() {
        return "<e xmlns='urn:a' xmlns:p='urn:a' xmlns:q='urn:b'>" + shuffled(content) + "</e>";
    }

    /** RFC 7951 section 6.8 lets an identity of the leaf's own module go unqualified, but not every tool writes it so. */
    static String qualifyIdentities(JsonContent content) {
        return content.toString().replace("\"red\"", "\"a:red\"").replace("\"blue\"", "\"b:blue\"");
    }

    private String shuffled(Instances children) {
        List<String> elements = new ArrayList<>();
        children.addTo(elements);
        Collections.shuffle(elements, random);
        return String.join(random.nextBoolean() ? "" : "\n", elements);
    }

    private Instances children(StringBuilder yang, String path, String module, int depth) {
        List<Instances> nodes = new ArrayList<>();
        nodes.add(leaf(yang, path, module));
        for (int count = depth > 2 ? 0 : random.nextInt(4) + (depth == 0 ? 6 : 0); count > 0; count--) {
            Instances node = node(yang, path, module, depth + 1);
            nodes.add(siblings -> node.addTo(random.nextInt(5) > 0 ? siblings : new ArrayList<>()));
        }
        return siblings -> nodes.forEach(node -> node.addTo(siblings));
    }

    private Instances node(StringBuilder yang, String path, String module, int depth) {
        String name = "n" + names++;
        String inner = path + "/" + module + ":" + name;
        return switch (random.nextInt(module.equals("a") ? 8 : 6)) {
            case 0 -> leaf(yang, path, module);
            case 1 -> {
                Type type = pick(TYPES);
                yang.append("leaf-list %s { type %s }\n".formatted(name, type.yang));
                yield siblings -> type.values.stream()
                        .skip(random.nextInt(2))
                        .forEach(value -> siblings.add(element(module, name, value)));
            }
            case 2 -> {
                Instances children = block(yang, "container " + name + " {", inner, module, depth);
                yield siblings -> siblings.add(element(module, name, shuffled(children)));
            }
            case 3 -> {
                Instances children =
                        block(yang, "list " + name + " { key k; leaf k { type uint8; }", inner, module, depth);
                yield siblings -> IntStream.range(0, 1 + random.nextInt(3))
                        .forEach(key -> siblings.add(element(module, name, "<k>" + key + "</k>" + shuffled(children))));
            }
            case 4 -> {
                yang.append("choice %s { leaf %<s-short { type empty; }".formatted(name));
                Instances inCase = block(yang, "case c {", inner + "/" + module + ":c", module, depth);
                yang.append("}\n");
                Instances shorthand = siblings -> siblings.add(element(module, name + "-short", ""));
                yield siblings -> pick(List.of(inCase, shorthand)).addTo(siblings);
            }
            case 5 -> uses(yang, name, inner, module, depth);
            default -> block(null, "augment " + path + " {", path, "b", depth);
        };
    }

    /** Writes a statement with random children, to the top level of {@code b} if no other place is given. */
    private Instances block(StringBuilder yang, String opening, String path, String module, int depth) {
        StringBuilder inner = new StringBuilder();
        Instances children = children(inner, path, module, depth);
        (yang == null ? changes : yang)
                .append(opening)
                .append('\n')
                .append(inner)
                .append("}\n");
        return children;
    }

    private Instances uses(StringBuilder yang, String name, String path, String module, int depth) {
        StringBuilder grouping = new StringBuilder();
        Instances own = children(grouping, path, module, Integer.MAX_VALUE);
        groupings.append("grouping %s { container %<s { %s } }\n".formatted(name, grouping));
        String opening = "uses a:%s { refine %<s { presence set; } augment %<s {".formatted(name);
        Instances added = block(yang, opening, path, module, depth);
        yang.append("}\n");
        return siblings -> siblings.add(element(module, name, shuffled(own) + shuffled(added)));
    }

    private Instances leaf(StringBuilder yang, String path, String module) {
        String name = "n" + names++;
        Type declared = pick(TYPES);
        yang.append("leaf %s { type %s }\n".formatted(name, declared.yang));
        Type type = module.equals("a") && random.nextInt(8) == 0 ? pick(TYPES) : declared;
        if (type != declared) {
            changes.append("deviation %s/a:%s { deviate replace { type %s } }\n".formatted(path, name, type.yang));
        }
        return siblings -> siblings.add(element(module, name, pick(type.values)));
    }

    private static String element(String module, String name, String content) {
        return "<%s xmlns='urn:%s'>%s</%1$s>".formatted(name, module, content);
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
