package io.tocsin.restconf.message;

import io.tocsin.api.RefusedException;
import io.tocsin.internal.access.AccessView;
import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.protocol.xml.XmlWriter;
import io.tocsin.servercore.rpc.FilterXml;
import io.tocsin.servercore.schema.RestconfModules;
import io.tocsin.servercore.schema.YangModule;
import io.tocsin.servercore.schema.YangModuleRegistry;
import io.tocsin.yang.json.JsonContent;
import io.tocsin.yang.parse.ParsedModule;
import io.tocsin.yang.parse.YangException;
import io.tocsin.yang.schema.YangSchema;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import javax.xml.namespace.QName;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.w3c.dom.Element;

/**
 * The server's own modules, compiled, and the conversions to JSON that they allow. They are compiled at the first use, and
 * again after a bundle has added or removed one. It is thread-safe.
 */
public final class ServerSchema {
    private static final Logger LOG = LoggerFactory.getLogger(ServerSchema.class);

    private final YangModuleRegistry modules;
    private List<YangModule> compiledFrom = List.of();
    private YangSchema compiled = YangSchema.EMPTY;

    public ServerSchema(YangModuleRegistry modules) {
        this.modules = modules;
    }

    public synchronized YangSchema current() {
        List<YangModule> all = modules.all();
        if (!all.equals(compiledFrom)) {
            compiled = YangSchema.compile(RestconfModules.addTo(all).stream()
                    .sorted(Comparator.comparing(module -> !module.implemented()))
                    .flatMap(ServerSchema::parse)
                    .toList());
            compiledFrom = all;
        }
        return compiled;
    }

    /** Returns the namespace of a module that a user's filter names, which may be a device's. */
    public Optional<String> namespaceOf(String module, AccessView view) {
        return modules.visibleTo(view).stream()
                .filter(known -> known.name().equals(module))
                .map(YangModule::namespace)
                .findFirst()
                .or(() -> FilterXml.ietfNamespace(module));
    }

    /** Returns an object whose one member is made of these siblings, which are children of the node at that path. */
    public String dataToJson(List<QName> parentPath, List<Element> siblings) {
        XmlWriter xml = new XmlWriter().start("data");
        siblings.forEach(xml::element);
        return convert(schema -> JsonContent.ofChildren(schema, xml.toBytes(), parentPath));
    }

    /** Returns an object whose one member is the output of an operation. */
    public String outputToJson(QName operation, XmlWriter output) {
        return convert(schema -> JsonContent.ofRpcOutput(schema, operation, output.toBytes()));
    }

    /** Returns an object with the content of a notification that the server made itself. */
    public String notificationToJson(byte[] notification) {
        return convert(schema -> JsonContent.ofNotification(schema, notification));
    }

    /** Returns the members of a JSON object without the braces around them, so that they can join those of another. */
    public static String membersOf(String object) {
        return object.substring(1, object.length() - 1);
    }

    private interface Conversion {
        JsonContent apply(YangSchema schema) throws XmlException;
    }

    private String convert(Conversion conversion) {
        try {
            JsonContent json = conversion.apply(current());
            json.mismatch().ifPresent(cause -> LOG.debug("RESTCONF sends JSON that follows no module: {}", cause));
            return json.toString();
        } catch (XmlException e) {
            throw new RefusedException(
                    RefusedException.Reason.UNAVAILABLE, "the data cannot be turned into JSON: " + e.getMessage());
        }
    }

    private static Stream<ParsedModule> parse(YangModule module) {
        try {
            return Stream.of(ParsedModule.parse(module.text()));
        } catch (YangException e) {
            LOG.warn(
                    "RESTCONF cannot address the nodes of module {}: {}",
                    module.name(),
                    Texts.printable(String.valueOf(e.getMessage())));
            return Stream.empty();
        }
    }
}
