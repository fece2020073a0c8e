package io.tocsin.yang.parse;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ParsedModuleTest {
    @Test
    void readsTheHeader() throws Exception {
        ParsedModule module = ParsedModule.parse("""
                \uFEFF// A comment with a "quote
                module m { /* and { a brace */
                  namespace "urn:" + 'example:'
                    + "m";
                  prefix p; yang-version "1.1";
                  import a { prefix x; revision-date 2020-01-01; }
                  import b { prefix y; }
                  import c { prefix z; }
                  include sub;
                  revision 2019-01-01; revision 2021-02-03 { description "a } \\" \\d"; }
                  vendor:note { notification hidden; }
                  augment "/x:top/y:inner" { leaf l { type z:t; } }
                }""");
        assertThat(module).hasToString("m@2021-02-03");
        assertThat(List.of(module.namespace(), module.prefix(), module.yangVersion()))
                .containsExactly("urn:example:m", "p", "1.1");
        assertThat(module.imports())
                .startsWith(new ParsedModule.Reference("a", "2020-01-01"), new ParsedModule.Reference("b", ""));
        assertThat(module.includes()).containsExactly(new ParsedModule.Reference("sub", ""));
        assertThat(module.changedModules()).containsExactly("a", "b");
        assertThat(module.hasNotifications()).isFalse();
        assertThat(module.belongsTo()).isEmpty();
    }

    @Test
    void readsASubmoduleAndAnUnquotedUrl() throws Exception {
        ParsedModule sub =
                ParsedModule.parse("submodule s { belongs-to m { prefix p; } container c { notification n; } }");
        assertThat(sub.belongsTo()).contains("m");
        assertThat(sub.hasNotifications()).isTrue();
        assertThat(ParsedModule.parse("module m{namespace http://example.com/m;prefix m;;}")
                        .namespace())
                .isEqualTo("http://example.com/m");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            ``                                  | does not start with "module"
            <module name="m"/>                  | the text is XML
            module m { prefix m; }              | has no namespace
            module ../m { namespace n; }        | "../m" is not a YANG identifier
            module m { namespace n; import 1; } | "1" is not a YANG identifier
            submodule s { }                     | has no belongs-to
            module m { namespace n;             | in line 1 has no "}"
            module m { namespace "n; }          | has no closing quote
            module m { namespace "n" + x; }     | a quoted string must follow
            module m { leaf a b; }              | "leaf" does not end with
            module m { { } }                    | a keyword is missing
            module m { /* }                     | a comment has no end
            module m { namespace n; } }         | more text after the end
            """)
    void saysWhyATextIsNoModule(String text, String reason) {
        assertThatThrownBy(() -> ParsedModule.parse(text))
                .isInstanceOf(YangException.class)
                .hasMessageContaining(reason);
    }

    @Test
    void countsLinesThroughStringsAndComments() {
        assertThatThrownBy(() -> ParsedModule.parse("module m {\n/*\n*/ description 'a\nb'; //\n leaf a b"))
                .hasMessageStartingWith("line 5:");
    }

    @Test
    void refusesBeyondItsLimitsByName() {
        assertThatThrownBy(() -> ParsedModule.parse("module m {" + "x:y {".repeat(100_000)))
                .hasMessageContaining("deeper than the limit of 128");
        assertThatThrownBy(() -> ParsedModule.parse("module m {" + "a;".repeat(1_000_000) + "}"))
                .hasMessageContaining("limit of 1000000 statements");
        assertThatThrownBy(() -> ParsedModule.parse(" ".repeat(ParsedModule.MAX_CHARACTERS + 1)))
                .hasMessageContaining("longer than the limit");
    }
}
