package io.tocsin.yang;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.yang.json.JsonContent;
import io.tocsin.yang.parse.ParsedModule;
import io.tocsin.yang.parse.YangException;
import io.tocsin.yang.schema.YangSchema;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/** Makes the modules and events of the tests. */
public final class Modules {
    private Modules() {}

    /** Returns the text of a module whose prefix is its name, and whose namespace is {@code urn:} and its name. */
    public static String module(String name, String body) {
        return "module %s { yang-version 1.1; namespace \"urn:%1$s\"; prefix %1$s;\n%s }".formatted(name, body);
    }

    public static YangSchema compile(String... texts) {
        List<ParsedModule> parsed = new ArrayList<>();
        for (String text : texts) {
            try {
                parsed.add(ParsedModule.parse(text));
            } catch (YangException e) {
                throw new AssertionError(e);
            }
        }
        return YangSchema.compile(parsed);
    }

    /** Compiles modules that must have no problems. */
    public static YangSchema sound(String... texts) {
        YangSchema schema = compile(texts);
        assertThat(schema.problems()).isEmpty();
        return schema;
    }

    public static byte[] event(String content) {
        return ("<notification xmlns='" + Namespaces.NOTIFICATION + "'><eventTime>2026-01-01T00:00:00Z</eventTime>"
                        + content + "</notification>")
                .getBytes(StandardCharsets.UTF_8);
    }

    public static JsonContent convert(YangSchema schema, String content) {
        try {
            return JsonContent.ofNotification(schema, event(content));
        } catch (XmlException e) {
            throw new AssertionError(e);
        }
    }

    /** Returns the JSON of content that must fit its modules, with backticks for double quotes. */
    public static String modelled(YangSchema schema, String content) {
        JsonContent json = convert(schema, content);
        assertThat(json.mismatch()).isEmpty();
        return json.toString().replace('"', '`');
    }

    /** Returns the JSON of content that must not fit its modules, with backticks for double quotes. */
    public static String plain(YangSchema schema, String content) {
        JsonContent json = convert(schema, content);
        assertThat(json.modelled()).isFalse();
        return json.toString().replace('"', '`');
    }
}
