package io.tocsin.benchmarks.peers;

import com.google.gson.stream.JsonWriter;
import java.io.ByteArrayInputStream;
import java.io.StringWriter;
import java.util.ServiceLoader;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamReader;
import org.opendaylight.yangtools.yang.common.QName;
import org.opendaylight.yangtools.yang.data.api.schema.ContainerNode;
import org.opendaylight.yangtools.yang.data.api.schema.DataContainerChild;
import org.opendaylight.yangtools.yang.data.api.schema.stream.NormalizedNodeWriter;
import org.opendaylight.yangtools.yang.data.codec.gson.JSONCodecFactory;
import org.opendaylight.yangtools.yang.data.codec.gson.JSONCodecFactorySupplier;
import org.opendaylight.yangtools.yang.data.codec.gson.JSONNormalizedNodeStreamWriter;
import org.opendaylight.yangtools.yang.data.codec.xml.XmlCodecFactory;
import org.opendaylight.yangtools.yang.data.codec.xml.XmlParserStream;
import org.opendaylight.yangtools.yang.data.impl.schema.ImmutableNormalizedNodeStreamWriter;
import org.opendaylight.yangtools.yang.data.impl.schema.NormalizationResultHolder;
import org.opendaylight.yangtools.yang.model.api.EffectiveModelContext;
import org.opendaylight.yangtools.yang.model.api.EffectiveStatementInference;
import org.opendaylight.yangtools.yang.model.api.source.SourceIdentifier;
import org.opendaylight.yangtools.yang.model.api.stmt.SchemaNodeIdentifier;
import org.opendaylight.yangtools.yang.model.spi.source.StringYangTextSource;
import org.opendaylight.yangtools.yang.model.util.SchemaInferenceStack;
import org.opendaylight.yangtools.yang.parser.api.YangParser;
import org.opendaylight.yangtools.yang.parser.api.YangParserFactory;

/** Converts the events of one notification with yangtools, whose codecs and schema node are looked up only once. */
public final class YangtoolsCodec {
    private final XMLInputFactory readers = XMLInputFactory.newFactory();
    private final XmlCodecFactory xmlCodecs;
    private final JSONCodecFactory jsonCodecs;
    private final SchemaNodeIdentifier.Absolute path;
    private final String member;
    private final EffectiveStatementInference notification;

    public YangtoolsCodec(String module, String namespace, String notificationName) throws Exception {
        YangParser parser = ServiceLoader.load(YangParserFactory.class)
                .findFirst()
                .orElseThrow()
                .createParser();
        EffectiveModelContext model = parser.addSource(new StringYangTextSource(new SourceIdentifier("module"), module))
                .buildEffectiveModel();
        xmlCodecs = XmlCodecFactory.create(model);
        jsonCodecs = JSONCodecFactorySupplier.RFC7951.getShared(model);
        path = SchemaNodeIdentifier.Absolute.of(QName.create(namespace, notificationName));
        notification = SchemaInferenceStack.of(model, path).toInference();
        member = model.getModules().iterator().next().getName() + ":" + notificationName;
    }

    public String toJson(byte[] event) throws Exception {
        XMLStreamReader reader = readers.createXMLStreamReader(new ByteArrayInputStream(event));
        // The codec starts at the content, so the wrapper and the event time are stepped over.
        reader.nextTag();
        reader.nextTag();
        reader.getElementText();
        NormalizationResultHolder tree = new NormalizationResultHolder();
        XmlParserStream.create(ImmutableNormalizedNodeStreamWriter.from(tree), xmlCodecs, notification)
                .parse(reader);
        reader.close();
        // Its JSON writer cannot start at a notification, so the children are written one by one.
        StringWriter json = new StringWriter();
        JsonWriter out = new JsonWriter(json).beginObject().name(member).beginObject();
        NormalizedNodeWriter writer =
                NormalizedNodeWriter.forStreamWriter(JSONNormalizedNodeStreamWriter.createNestedWriter(
                        jsonCodecs, notification, path.lastNodeIdentifier().getNamespace(), out));
        for (DataContainerChild child : ((ContainerNode) tree.getResult().data()).body()) {
            writer.write(child);
        }
        out.endObject().endObject();
        return json.toString();
    }
}
