package io.tocsin.yang.json;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonParser;
import com.google.gson.JsonStreamParser;
import io.tocsin.yang.Modules;
import io.tocsin.yang.schema.YangSchema;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

@Tag("interop")
class YanglintAgreementTest {
    private static final int EVENTS = 10;

    @ParameterizedTest
    @MethodSource("seeds")
    void randomEventsOfRandomModulesGiveTheSameJson(int seed, @TempDir Path folder) throws Exception {
        RandomModel model = new RandomModel(seed);
        for (Map.Entry<String, String> module : model.modules().entrySet()) {
            Files.writeString(folder.resolve(module.getKey() + ".yang"), module.getValue());
        }
        List<String> command =
                new ArrayList<>(List.of("yanglint", "-Q", "-t", "nc-notif", "-f", "json", "a.yang", "b.yang"));
        List<String> events = Stream.generate(model::nextEvent).limit(EVENTS).toList();
        for (int i = 0; i < EVENTS; i++) {
            command.add(Files.write(folder.resolve(i + ".xml"), Modules.event(events.get(i)))
                    .toString());
        }
        Process yanglint = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .start();
        String output = new String(yanglint.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(yanglint.waitFor()).as(output).isZero();

        YangSchema schema = Modules.sound(model.modules().values().toArray(String[]::new));
        JsonStreamParser expected = new JsonStreamParser(output);
        for (String event : events) {
            assertThat(JsonParser.parseString(RandomModel.qualifyIdentities(Modules.convert(schema, event))))
                    .as("%s%n%s", model.modules(), event)
                    .isEqualTo(expected.next());
        }
    }

    static IntStream seeds() {
        return IntStream.range(0, 40);
    }
}
