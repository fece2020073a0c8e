package io.tocsin.yang.json;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import com.google.gson.stream.JsonWriter;
import io.tocsin.yang.Modules;
import io.tocsin.yang.schema.YangSchema;
import java.io.StringReader;
import java.io.StringWriter;
import java.util.Comparator;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.TreeMap;
import javax.xml.stream.XMLInputFactory;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.opendaylight.yangtools.yang.common.QName;
import org.opendaylight.yangtools.yang.data.api.schema.ContainerNode;
import org.opendaylight.yangtools.yang.data.api.schema.DataContainerChild;
import org.opendaylight.yangtools.yang.data.api.schema.stream.NormalizedNodeWriter;
import org.opendaylight.yangtools.yang.data.codec.gson.JSONCodecFactorySupplier;
import org.opendaylight.yangtools.yang.data.codec.gson.JSONNormalizedNodeStreamWriter;
import org.opendaylight.yangtools.yang.data.codec.xml.XmlParserStream;
import org.opendaylight.yangtools.yang.data.impl.schema.ImmutableNormalizedNodeStreamWriter;
import org.opendaylight.yangtools.yang.data.impl.schema.NormalizationResultHolder;
import org.opendaylight.yangtools.yang.model.api.EffectiveModelContext;
import org.opendaylight.yangtools.yang.model.api.source.SourceIdentifier;
import org.opendaylight.yangtools.yang.model.api.stmt.SchemaNodeIdentifier;
import org.opendaylight.yangtools.yang.model.spi.source.StringYangTextSource;
import org.opendaylight.yangtools.yang.model.util.SchemaInferenceStack;
import org.opendaylight.yangtools.yang.parser.api.YangParser;
import org.opendaylight.yangtools.yang.parser.api.YangParserFactory;

class YangtoolsAgreementTest {
    @Property(tries = 25, seed = "7951")
    void randomEventsOfRandomModulesGiveTheSameJson(@ForAll long seed) throws Exception {
        RandomModel model = new RandomModel(seed);
        YangSchema schema = Modules.sound(model.modules().values().toArray(String[]::new));
        YangParser parser = ServiceLoader.load(YangParserFactory.class)
                .findFirst()
                .orElseThrow()
                .createParser();
        for (Map.Entry<String, String> module : model.modules().entrySet()) {
            parser.addSource(new StringYangTextSource(new SourceIdentifier(module.getKey()), module.getValue()));
        }
        EffectiveModelContext context = parser.buildEffectiveModel();
        for (int i = 0; i < 10; i++) {
            String event = model.nextEvent();
            assertThat(sorted(JsonParser.parseString(RandomModel.qualifyIdentities(Modules.convert(schema, event)))))
                    .as("%s%n%s", model.modules(), event)
                    .isEqualTo(sorted(JsonParser.parseString(yangtools(context, event))));
        }
    }

    private static String yangtools(EffectiveModelContext context, String content) throws Exception {
        SchemaNodeIdentifier.Absolute path = SchemaNodeIdentifier.Absolute.of(QName.create("urn:a", "e"));
        NormalizationResultHolder tree = new NormalizationResultHolder();
        XmlParserStream.create(
                        ImmutableNormalizedNodeStreamWriter.from(tree),
                        SchemaInferenceStack.of(context, path).toInference())
                .parse(XMLInputFactory.newDefaultFactory().createXMLStreamReader(new StringReader(content)));
        StringWriter json = new StringWriter();
        JsonWriter out = new JsonWriter(json).beginObject().name("a:e").beginObject();
        NormalizedNodeWriter members =
                NormalizedNodeWriter.forStreamWriter(JSONNormalizedNodeStreamWriter.createNestedWriter(
                        JSONCodecFactorySupplier.RFC7951.getShared(context),
                        path,
                        path.lastNodeIdentifier().getNamespace(),
                        out));
        for (DataContainerChild child : ((ContainerNode) tree.getResult().data()).body()) {
            members.write(child);
        }
        out.endObject().endObject();
        return json.toString();
    }

    /** Takes out the order of members and entries, which yangtools does not keep. */
    private static JsonElement sorted(JsonElement json) {
        if (json instanceof JsonObject object) {
            JsonObject sorted = new JsonObject();
            new TreeMap<>(object.asMap()).forEach((name, value) -> sorted.add(name, sorted(value)));
            return sorted;
        }
        if (json instanceof JsonArray array) {
            JsonArray sorted = new JsonArray();
            array.asList().stream()
                    .map(YangtoolsAgreementTest::sorted)
                    .sorted(Comparator.comparing(JsonElement::toString))
                    .forEach(sorted::add);
            return sorted;
        }
        return json;
    }
}
