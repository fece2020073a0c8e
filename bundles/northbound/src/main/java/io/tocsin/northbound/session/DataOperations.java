package io.tocsin.northbound.session;

import io.tocsin.api.Filter;
import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.rpc.RpcError;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.servercore.data.DataQuery;
import io.tocsin.servercore.data.Datastores;
import io.tocsin.servercore.data.ReadContext;
import io.tocsin.servercore.rpc.RpcCall;
import io.tocsin.servercore.rpc.RpcException;
import io.tocsin.servercore.rpc.RpcParameters;
import io.tocsin.servercore.schema.YangModule;
import io.tocsin.servercore.schema.YangModuleRegistry;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.w3c.dom.Element;

/** Performs the operations on datastores (RFC 6241 section 7) and on schemas (RFC 6022 section 3.1). */
final class DataOperations {
    private final long session;
    private final ClientIdentity client;
    private final NetconfServer server;

    DataOperations(long session, ClientIdentity client, NetconfServer server) {
        this.session = session;
        this.client = client;
        this.server = server;
    }

    void get(RpcCall call) throws RpcException {
        read(call, call.parameters("filter"), Datastores.Name.OPERATIONAL);
    }

    void getConfig(RpcCall call) throws RpcException {
        RpcParameters given = call.parameters("source", "filter");
        requireRunning(given.required("source"));
        read(call, given, Datastores.Name.RUNNING);
    }

    void editConfig(RpcCall call) throws RpcException {
        RpcParameters given = writing(call, "default-operation", "error-option", "config");
        String onError = given.choice("error-option", "stop-on-error", "rollback-on-error", "continue-on-error");
        if (onError.equals("continue-on-error")) {
            throw RpcException.protocol(
                    "operation-not-supported",
                    "an edit is applied whole or not at all, so continue-on-error cannot be had");
        }
        edit(call, given.required("config"), given.choice("default-operation", "merge", "replace", "none"));
    }

    void copyConfig(RpcCall call) throws RpcException {
        Element source = writing(call, "source").required("source");
        Element config = Xml.child(source, "config")
                .orElseThrow(() -> RpcException.protocol(
                        "invalid-value", "running is the only datastore, so the source must be a <config>"));
        edit(call, config, "replace");
    }

    void deleteConfig(RpcCall call) throws RpcException {
        writing(call);
        throw RpcException.protocol("operation-failed", "running cannot be deleted");
    }

    void lock(RpcCall call) throws RpcException {
        writing(call);
        server.running.lock(session);
        call.ok();
    }

    void unlock(RpcCall call) throws RpcException {
        writing(call);
        server.running.unlock(session);
        call.ok();
    }

    void getSchema(RpcCall call) throws RpcException {
        RpcParameters given = call.parameters("identifier", "version", "format");
        String name = RpcParameters.value(given.required("identifier"));
        Optional<String> version = given.text("version").filter(text -> !text.isEmpty());
        Optional<Element> format = given.element("format");
        if (format.isPresent() && !RpcParameters.isIdentity(format.get(), YangModuleRegistry.MONITORING, "yang")) {
            throw RpcException.application(
                    "invalid-value", "format " + Texts.quote(RpcParameters.value(format.get())) + " is not yang");
        }
        List<YangModule> found = server.modules.find(client.view(), name, version);
        String asked = Texts.quote(name + version.map(text -> "@" + text).orElse(""));
        if (found.isEmpty()) {
            throw RpcException.application("invalid-value", "there is no schema " + asked);
        }
        if (found.size() > 1) {
            throw new RpcException(
                    RpcError.of("application", "operation-failed", "schema " + asked + " has several versions")
                            .withAppTag("data-not-unique"));
        }
        try {
            String text = found.get(0).text();
            call.reply(xml -> xml.start(YangModuleRegistry.MONITORING, "data").text(text));
        } catch (UncheckedIOException e) {
            throw RpcException.application("operation-failed", "the stored schema " + asked + " cannot be read");
        }
    }

    private void read(RpcCall call, RpcParameters given, Datastores.Name datastore) throws RpcException {
        Optional<Element> element = given.element("filter");
        Optional<Filter> filter = element.isPresent()
                ? Optional.of(server.publisher.filterXml().fromAttributes(element.get()))
                : Optional.empty();
        Datastores datastores = server.publisher.datastores();
        DataQuery query = datastores.query(datastore, filter);
        Element data = Datastores.select(query, datastores.snapshot(query, new ReadContext(call.view(), true)));
        call.reply(xml -> Xml.children(data).forEach(xml.start("data")::element));
    }

    private void edit(RpcCall call, Element config, String defaultOperation) throws RpcException {
        boolean changed = server.running.edit(session, config, defaultOperation);
        call.ok();
        if (changed) {
            server.events.configChange(session, client);
        }
    }

    /**
     * Returns the parameters of a writing operation, after checking that the caller is an admin and that the target is
     * the running datastore.
     */
    private static RpcParameters writing(RpcCall call, String... others) throws RpcException {
        call.requireAdmin();
        RpcParameters given = call.parameters(
                Stream.concat(Stream.of("target"), Stream.of(others)).toArray(String[]::new));
        requireRunning(given.required("target"));
        return given;
    }

    private static void requireRunning(Element choice) throws RpcException {
        String named = Xml.children(choice).stream().map(Element::getLocalName).collect(Collectors.joining(" "));
        if (!named.equals("running")) {
            throw RpcException.element(
                    "invalid-value",
                    choice.getLocalName(),
                    choice.getLocalName() + " " + Texts.quote(named)
                            + " is not running, the only configuration datastore");
        }
    }
}
