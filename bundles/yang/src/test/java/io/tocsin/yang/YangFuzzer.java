package io.tocsin.yang;

import com.google.gson.stream.JsonReader;
import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.yang.json.JsonContent;
import io.tocsin.yang.json.NestedNotifications;
import io.tocsin.yang.parse.ParsedModule;
import io.tocsin.yang.parse.YangException;
import io.tocsin.yang.schema.YangSchema;
import java.io.IOException;
import java.io.StringReader;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Takes modules and then an event, parted by {@code ~~}. Whatever they are, only the declared exceptions may come, and an
 * event that converts gives strict JSON in printable ASCII, in which no object has a name twice.
 */
public final class YangFuzzer {
    private YangFuzzer() {}

    public static void fuzzerTestOneInput(byte[] data) throws IOException {
        isModelled(data);
    }

    static boolean isModelled(byte[] data) throws IOException {
        String[] parts = new String(data, StandardCharsets.UTF_8).split("~~", -1);
        List<ParsedModule> modules = new ArrayList<>();
        for (String text : parts) {
            try {
                modules.add(ParsedModule.parse(text));
            } catch (YangException e) {
                requirePrintable(e.getMessage());
            }
        }
        modules.forEach(ParsedModule::changedModules);
        YangSchema schema = YangSchema.compile(modules);
        schema.problems().values().forEach(problems -> problems.forEach(YangFuzzer::requirePrintable));
        byte[] event = parts[parts.length - 1].getBytes(StandardCharsets.UTF_8);
        NestedNotifications.find(schema, event);
        try {
            JsonContent content = JsonContent.ofNotification(schema, event);
            content.mismatch().ifPresent(YangFuzzer::requirePrintable);
            require(content.toString().chars().allMatch(c -> c >= ' ' && c <= '~'), content.toString());
            JsonReader json = new JsonReader(new StringReader(content.toString()));
            requireUniqueNames(json);
            require(!json.hasNext(), content.toString());
            return content.modelled();
        } catch (XmlException e) {
            // The parser's own failures are reported in the same way, so a fault of the converter must not hide here.
            require(!e.getMessage().contains("java.lang.") && !e.getMessage().contains("java.util."), e.getMessage());
            return false;
        }
    }

    private static void requirePrintable(String message) {
        require(message.equals(Texts.printable(message)), message);
    }

    /** AssertJ is not used, because instrumenting its classes takes much of a short run. */
    private static void require(boolean condition, String text) {
        if (!condition) {
            throw new AssertionError("wrong output: " + text);
        }
    }

    private static void requireUniqueNames(JsonReader json) throws IOException {
        switch (json.peek()) {
            case BEGIN_OBJECT -> {
                Set<String> names = new HashSet<>();
                for (json.beginObject(); json.hasNext(); requireUniqueNames(json)) {
                    require(names.add(json.nextName()), json.getPath());
                }
                json.endObject();
            }
            case BEGIN_ARRAY -> {
                json.beginArray();
                while (json.hasNext()) {
                    requireUniqueNames(json);
                }
                json.endArray();
            }
            case NULL, BOOLEAN -> json.skipValue();
            default -> json.nextString();
        }
    }
}
