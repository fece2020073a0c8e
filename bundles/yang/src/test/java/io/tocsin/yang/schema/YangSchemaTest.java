package io.tocsin.yang.schema;

import static io.tocsin.yang.Modules.compile;
import static io.tocsin.yang.Modules.convert;
import static io.tocsin.yang.Modules.modelled;
import static io.tocsin.yang.Modules.module;
import static io.tocsin.yang.Modules.sound;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.yang.parse.ParsedModule;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.xml.namespace.QName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class YangSchemaTest {
    private static final String GOOD = "notification good { leaf n { type uint8; } }";

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            notification x { uses absent; }                           | m line 2: the grouping "absent" is not defined
            leaf x { type absent; }                                   | the typedef "absent" is not defined
            leaf x;                                                   | has no type
            leaf x { type p:t; }                                      | no import has the prefix
            import gone { prefix g; }                                 | the imported module gone is missing
            include gone;                                             | the submodule gone is missing
            typedef a { type b; } typedef b { type a; }               | derived in a circle
            grouping g { container c { uses g; } } uses g;            | "g" uses itself
            grouping g { leaf a { type int8; } } uses g { refine b; } | has no node "b"
            augment /nowhere { leaf x { type int8; } }                | has no node "nowhere"
            augment /good/n { leaf x { type int8; } }                 | cannot be augmented
            deviation /nowhere { deviate not-supported; }             | has no node "nowhere"
            identity i { base absent; }                               | the identity "absent" is not defined
            leaf x { type leafref { path ../y; } }                    | leads nowhere at "y"
            leaf x { type leafref { path ../x; } }                    | leads in a circle
            leaf x { type leafref { path /good; } }                   | leads to no leaf
            leaf x { type int8 { range 1..999; } }                    | "1..999" is not a range within its type
            leaf x { type decimal64; }                                | needs fraction-digits
            leaf x { type union { type string { pattern '('; } type int8; } } | the pattern "(" is ignored
            leaf 'a"b' { type int8; }                                 | is not a YANG identifier
            container x; container x;                                 | the node x is defined twice
            container x; choice c { container x; }                    | the node /x is defined twice
            """)
    void aFlawIsNamedAndCostsOnlyItsOwnNodes(String flaw, String reason) {
        YangSchema schema = compile(module("m", GOOD + flaw), module("other", GOOD));
        assertThat(schema.problems()).containsOnlyKeys("m");
        assertThat(schema.problems().get("m")).anyMatch(problem -> problem.contains(reason));
        assertThat(modelled(schema, "<good xmlns='urn:m'><n>1</n></good>")).isEqualTo("{`m:good`:{`n`:1}}");
    }

    @Test
    void aBrokenLeafCostsOnlyTheEventsThatHaveIt() {
        YangSchema schema = compile(module("m", "notification e { leaf a { type int8; } leaf b { type absent; } }"));
        assertThat(modelled(schema, "<e xmlns='urn:m'><a>1</a></e>")).isEqualTo("{`m:e`:{`a`:1}}");
        assertThat(convert(schema, "<e xmlns='urn:m'><b>1</b></e>").mismatch()).contains("/e/b has a broken type");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            container a { uses g%1$d; } container b { uses g%1$d; } | 40  | limit of 1000000
            uses g%1$d; uses g%1$d;                                 | 40  | expand beyond the limit of 1000000 statements
            container a { uses g%1$d; }                             | 300 | nested deeper than the limit of 200
            """)
    void groupingsThatExpandTooFarAreLeftOutByName(String body, int levels, String reason) {
        String groupings = IntStream.range(0, levels)
                .mapToObj(level -> "grouping g" + level + " { " + body.formatted(level + 1) + " }")
                .collect(Collectors.joining("\n", "", "grouping g" + levels + ";"));
        YangSchema schema = compile(module("m", groupings + "container big { uses g0; }" + GOOD));
        assertThat(schema.problems().get("m"))
                .singleElement()
                .asString()
                .contains("container \"big\" is left out", reason);
        assertThat(schema.root().children()).extracting(SchemaNode::name).containsExactly("good");
    }

    @Test
    void unionsThatDoubleAtEachLevelStaySmall() {
        String typedefs = IntStream.range(0, 25)
                .mapToObj(n -> "typedef t%d { type union { type t%d; type t%<d; } }".formatted(n, n + 1))
                .collect(Collectors.joining("\n", "", "typedef t25 { type int8; }"));
        YangSchema schema = sound(module("m", typedefs + "notification e { leaf a { type t0; } }"));
        assertThat(modelled(schema, "<e xmlns='urn:m'><a>1</a></e>")).isEqualTo("{`m:e`:{`a`:1}}");
    }

    @Test
    void anImportGetsTheRevisionThatItAsksFor() {
        YangSchema schema = sound(
                module("t", "revision 2022-01-01; typedef id { type string; }"),
                module("t", "revision 2020-01-01; typedef id { type int8; }"),
                module("m", """
                        import t { prefix old; revision-date 2020-01-01; } import t { prefix any; }
                        notification e { leaf a { type old:id; } leaf b { type any:id; } }"""));
        assertThat(modelled(schema, "<e xmlns='urn:m'><a>1</a><b>1</b></e>")).isEqualTo("{`m:e`:{`a`:1,`b`:`1`}}");
    }

    @Test
    void setsThatShareAParsedModuleDoNotChangeEachOther() throws Exception {
        ParsedModule shared = ParsedModule.parse(module("m", GOOD));
        ParsedModule deviation = ParsedModule.parse(
                module("d", "import m { prefix m; } deviation /m:good/m:n { deviate replace { type string; } }"));
        YangSchema original = YangSchema.compile(List.of(shared));
        YangSchema deviated = YangSchema.compile(List.of(shared, deviation));
        String event = "<good xmlns='urn:m'><n>1</n></good>";
        assertThat(modelled(deviated, event)).isEqualTo("{`m:good`:{`n`:`1`}}");
        assertThat(modelled(original, event)).isEqualTo("{`m:good`:{`n`:1}}");
    }

    @Test
    void knowsTheModulesThatDefineOrAugmentNotifications() {
        YangSchema schema = sound(
                module("lib", "grouping g { notification inner; }"),
                module("uses", "import lib { prefix l; } container box { uses l:g; }"),
                module("adds", "import uses { prefix u; } augment /u:box/u:inner { leaf a { type int8; } }"),
                module("data", "import uses { prefix u; } augment /u:box { leaf a { type int8; } }"));
        assertThat(schema.notificationModules()).containsExactly("adds", "uses");
        assertThat(schema.moduleName("urn:lib")).contains("lib");
        assertThat(schema.namespace("lib")).contains("urn:lib");
        assertThat(schema.hasNestedNotifications(new QName("urn:uses", "box"))).isTrue();
    }
}
