package io.tocsin.servercore.data;

import io.tocsin.api.state.StateProvider;
import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.protocol.xml.XmlText;
import io.tocsin.servercore.schema.YangModule;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.xml.namespace.QName;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.w3c.dom.Element;

/**
 * Reads the state of another bundle and checks it, so that a fault in that bundle cannot spoil the rest of the
 * datastore.
 */
public final class StateProviderSection {
    private static final Logger LOG = LoggerFactory.getLogger(StateProviderSection.class);

    private final StateProvider provider;
    private final YangModule module;
    private final Map<String, List<String>> keys;
    private final AtomicBoolean failing = new AtomicBoolean();

    /**
     * Reads the provider's module. It passes on what the provider throws, and throws IllegalArgumentException if the
     * text is no YANG module.
     */
    public StateProviderSection(StateProvider provider) {
        this.provider = provider;
        module = YangModule.of(provider.module(), List.of(), true);
        keys = Map.copyOf(provider.keys());
    }

    public YangModule module() {
        return module;
    }

    public DatastoreSection section() {
        return new DatastoreSection(new QName(module.namespace(), ""), keys, this::read);
    }

    private Optional<String> read(ReadContext context) {
        if (!context.view().sees(module.name())) {
            return Optional.of("");
        }
        try {
            String state = checked(provider.state(context.view()::sees));
            failing.set(false);
            return Optional.of(state);
        } catch (XmlException | RuntimeException | LinkageError | StackOverflowError | AssertionError e) {
            if (!failing.getAndSet(true)) {
                LOG.warn("The state of module {} is left out: {}", module.name(), Texts.printable(e.toString()));
            }
            return Optional.empty();
        }
    }

    private String checked(String state) throws XmlException {
        Element data = Xml.parse("<data>" + XmlText.of(state).text() + "</data>");
        for (Element node : Xml.children(data)) {
            if (!Xml.namespace(node).equals(module.namespace())) {
                throw new XmlException(Xml.name(node) + " is not in the module's namespace, " + module.namespace());
            }
        }
        SchemaShape shape =
                new SchemaShape(Map.of(module.namespace(), module.name()), Map.of(module.namespace(), keys));
        if (shape.children(data).isEmpty()) {
            throw new XmlException("a top-level node is there twice, and no keys tell the two apart");
        }
        return Xml.innerXml(data);
    }
}
