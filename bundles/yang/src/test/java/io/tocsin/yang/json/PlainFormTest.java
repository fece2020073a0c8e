package io.tocsin.yang.json;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import com.google.gson.JsonPrimitive;
import io.tocsin.yang.schema.YangSchema;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class PlainFormTest {
    private static final List<String> TEXTS =
            List.of("", "1", " a ", "\"\\", "é😀\t", "x".repeat(JsonBuffer.LONG_TEXT));

    /** Builds the expected JSON as a tree beside the XML, where the converter has to move bytes to get the same. */
    @Property(tries = 300, seed = "7951")
    void siblingsInAnyOrderAreGatheredWithTheirAttributes(@ForAll long seed) throws Exception {
        StringBuilder xml = new StringBuilder("<r>");
        JsonObject expected = children(new Random(seed), xml, 0);
        JsonContent content = JsonContent.ofChildren(YangSchema.EMPTY, (xml + "</r>").getBytes(StandardCharsets.UTF_8));
        assertThat(JsonParser.parseString(content.toString())).isEqualTo(expected);
    }

    private static JsonObject children(Random random, StringBuilder xml, int depth) {
        Map<String, JsonArray> members = new HashMap<>();
        for (int count = 1 + random.nextInt(7); count > 0; count--) {
            String name = "n" + random.nextInt(3);
            JsonArray values = members.computeIfAbsent(name, first -> new JsonArray());
            JsonElement metadata = random.nextInt(4) == 0 ? JsonParser.parseString("{'k':'" + count + "'}") : null;
            xml.append("<" + name + (metadata == null ? ">" : " k='" + count + "'>"));
            if (depth < 3 && random.nextInt(3) == 0) {
                JsonObject object = children(random, xml, depth + 1);
                Optional.ofNullable(metadata).ifPresent(own -> object.add("@", own));
                values.add(object);
            } else {
                String text = TEXTS.get(random.nextInt(random.nextInt(20) == 0 ? TEXTS.size() : TEXTS.size() - 1));
                xml.append(text);
                if (metadata != null) {
                    JsonArray aligned = members.computeIfAbsent("@" + name, first -> new JsonArray());
                    while (aligned.size() < values.size()) {
                        aligned.add((String) null);
                    }
                    aligned.add(metadata);
                }
                values.add(new JsonPrimitive(text));
            }
            xml.append("</" + name + ">");
        }
        JsonObject object = new JsonObject();
        members.forEach((name, values) ->
                object.add(name, members.get(name.replace("@", "")).size() == 1 ? values.get(0) : values));
        return object;
    }
}
