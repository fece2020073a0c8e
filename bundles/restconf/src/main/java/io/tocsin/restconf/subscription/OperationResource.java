package io.tocsin.restconf.subscription;

import io.tocsin.http.api.HttpCall;
import io.tocsin.http.api.HttpUser;
import io.tocsin.internal.text.Texts;
import io.tocsin.json.JsonObject;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.xml.XmlWriter;
import io.tocsin.restconf.message.Encoding;
import io.tocsin.restconf.message.RestconfException;
import io.tocsin.restconf.message.RestconfRequest;
import io.tocsin.restconf.message.ServerSchema;
import io.tocsin.servercore.rpc.RpcCall;
import io.tocsin.servercore.rpc.RpcException;
import io.tocsin.servercore.rpc.RpcParameters;
import io.tocsin.servercore.schema.RestconfModules;
import io.tocsin.servercore.subscription.DynamicSubscriptions;
import io.tocsin.servercore.subscription.ReasonIdentity;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Element;

/** Lists and performs the operations of RFC 8639 and RFC 8641, as RFC 8650 binds them to RESTCONF. */
public final class OperationResource {
    private enum Operation {
        ESTABLISH,
        MODIFY,
        DELETE,
        KILL,
        RESYNC;

        QName qname() {
            return new QName(
                    this == RESYNC ? Namespaces.YANG_PUSH : Namespaces.SUBSCRIBED_NOTIFICATIONS,
                    name().toLowerCase(Locale.ROOT) + "-subscription");
        }

        String identifier() {
            return (this == RESYNC ? "ietf-yang-push:" : "ietf-subscribed-notifications:") + qname().getLocalPart();
        }
    }

    /** Keeps an operation's answer until its effects can be seen by the client's next request. */
    private final class PendingResponse implements RpcCall.Responder {
        private final RestconfRequest request;
        private final QName operation;
        private @Nullable XmlWriter output;

        PendingResponse(RestconfRequest request, QName operation) {
            this.request = request;
            this.operation = operation;
        }

        @Override
        public void ok() {
            output = null;
        }

        @Override
        public void reply(Consumer<XmlWriter> content) {
            output = new XmlWriter().start(operation.getNamespaceURI(), "output");
            content.accept(output);
        }

        void send() {
            XmlWriter xml = output;
            if (xml == null) {
                request.call().respond(204);
            } else {
                request.respond(() -> xml, () -> schema.outputToJson(operation, xml));
            }
        }
    }

    private final ReceiverTable receivers;
    private final ServerSchema schema;

    public OperationResource(ReceiverTable receivers, ServerSchema schema) {
        this.receivers = receivers;
        this.schema = schema;
    }

    /** Serves the list of operations, or the one that the path names. */
    public void serve(RestconfRequest request, List<String> path) {
        if (path.isEmpty()) {
            request.serveGet(() -> list(request));
            return;
        }
        Operation operation = Stream.of(Operation.values())
                .filter(known -> path.equals(List.of(known.identifier())))
                .findFirst()
                .orElseThrow(() -> RestconfException.notFound("there is no operation "
                        + Texts.quote(String.join("/", path)) + "; GET /restconf/operations lists them"));
        request.serve(List.of("POST"), () -> {
            try {
                perform(request, operation);
            } catch (RpcException e) {
                throw RestconfException.of(e);
            }
        });
    }

    /** Lists each operation as an empty leaf (RFC 8040 section 3.3.2). */
    private static void list(RestconfRequest request) {
        request.parameters();
        XmlWriter xml = new XmlWriter().start(RestconfModules.RESTCONF, "operations");
        JsonObject json = new JsonObject();
        for (Operation operation : Operation.values()) {
            xml.start(operation.qname().getNamespaceURI(), operation.qname().getLocalPart())
                    .end();
            json.put(operation.identifier(), List.of(Optional.empty()));
        }
        request.respond(() -> xml, new JsonObject().put("ietf-restconf:operations", json)::toString);
    }

    private void perform(RestconfRequest request, Operation operation) throws RpcException {
        request.parameters();
        // A client that could not take the answer is refused before anything changes.
        request.responseEncoding();
        PendingResponse response = new PendingResponse(request, operation.qname());
        RpcCall rpc = new RpcCall(OperationInput.read(request, operation.qname(), schema), request.view(), response);
        HttpCall call = request.call();
        if (operation == Operation.KILL) {
            DynamicSubscriptions.kill(rpc);
            response.send();
            return;
        }
        SubscriptionReceiver receiver = operation == Operation.ESTABLISH
                ? receivers.addSubscription(request, encodingOf(rpc, request))
                : own(rpc, call.user(), operation);
        RestconfReceiver.Task task = switch (operation) {
            case ESTABLISH -> () -> receiver.establish(rpc);
            case MODIFY -> () -> receiver.modify(rpc, call.user());
            case RESYNC -> () -> receiver.resync(rpc, call.user());
            default -> () -> receiver.delete(rpc);
        };
        receiver.run(call, task, response::send);
    }

    /** Returns the encoding that is asked for, and otherwise that of the request (RFC 8639, leaf {@code encoding}). */
    private static Encoding encodingOf(RpcCall rpc, RestconfRequest request) throws RpcException {
        Optional<Element> leaf = RpcParameters.unchecked(rpc.operation()).element("encoding");
        if (leaf.isEmpty()) {
            return request.bodyEncoding();
        }
        return Stream.of(Encoding.values())
                .filter(encoding -> RpcParameters.isIdentity(
                        leaf.get(), Namespaces.SUBSCRIBED_NOTIFICATIONS, "encode-" + encoding.label()))
                .findFirst()
                .orElseThrow(() -> ReasonIdentity.ENCODING_UNSUPPORTED.refusal("encoding "
                        + Texts.quote(RpcParameters.value(leaf.get())) + " is neither encode-xml nor encode-json"));
    }

    /** Finds a subscription that the user established over RESTCONF (RFC 8650 section 3.4). */
    private SubscriptionReceiver own(RpcCall rpc, HttpUser user, Operation operation) throws RpcException {
        long id = RpcParameters.unchecked(rpc.operation()).number("id");
        ReasonIdentity reason = operation == Operation.RESYNC
                ? ReasonIdentity.NO_SUCH_SUBSCRIPTION_RESYNC
                : ReasonIdentity.NO_SUCH_SUBSCRIPTION;
        return receivers
                .byId(user.name(), id)
                .orElseThrow(() -> reason.refusal(Texts.quote(user.name()) + " has no RESTCONF subscription " + id));
    }
}
