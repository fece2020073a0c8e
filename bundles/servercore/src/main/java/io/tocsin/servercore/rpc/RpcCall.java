package io.tocsin.servercore.rpc;

import io.tocsin.internal.access.AccessView;
import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.rpc.Rpc;
import io.tocsin.protocol.rpc.RpcError;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlWriter;
import java.util.List;
import java.util.function.Consumer;
import org.w3c.dom.Element;

/**
 * Represents one request, which must be answered exactly once. Whatever an operation sends after answering reaches the
 * client after the reply.
 */
public final class RpcCall {
    /** Sends the answer in the form of a protocol. */
    public interface Responder {
        /** Says that an operation without output has succeeded. */
        void ok();

        /** Sends the output parameters, which {@code content} writes into an open element. */
        void reply(Consumer<XmlWriter> content);
    }

    private record NetconfResponder(Element rpc, Consumer<byte[]> out) implements Responder {
        @Override
        public void ok() {
            reply(xml -> xml.start("ok"));
        }

        @Override
        public void reply(Consumer<XmlWriter> content) {
            XmlWriter xml = Rpc.replyTo(rpc);
            content.accept(xml);
            out.accept(xml.toBytes());
        }
    }

    private final Element operation;
    private final AccessView view;
    private final Responder responder;

    /** Creates a call of the operation whose element holds the input parameters. */
    public RpcCall(Element operation, AccessView view, Responder responder) {
        this.operation = operation;
        this.view = view;
        this.responder = responder;
    }

    /** Checks the {@code <rpc>} wrapper (RFC 6241 section 4.1). */
    public static RpcCall of(Element rpc, AccessView view, Consumer<byte[]> out) throws RpcException {
        String root = rpc.getLocalName();
        if (!root.equals("rpc")) {
            throw wrong("unknown-element", root, "expected <rpc>, found " + Texts.quote(root));
        }
        if (!Xml.namespace(rpc).equals(Namespaces.BASE)) {
            throw new RpcException(RpcError.of(
                            "protocol",
                            "unknown-namespace",
                            "<rpc> is in namespace " + Texts.quote(Xml.namespace(rpc)) + ", not in " + Namespaces.BASE)
                    .withInfo("bad-element", root)
                    .withInfo("bad-namespace", Xml.namespace(rpc)));
        }
        if (!Rpc.hasMessageId(rpc)) {
            throw new RpcException(RpcError.of("rpc", "missing-attribute", "<rpc> has no message-id")
                    .withInfo("bad-attribute", Rpc.MESSAGE_ID)
                    .withInfo("bad-element", root));
        }
        List<Element> operations = Xml.children(rpc);
        if (operations.isEmpty()) {
            throw RpcException.element("missing-element", root, "<rpc> holds no operation");
        }
        if (operations.size() > 1) {
            String second = operations.get(1).getLocalName();
            throw wrong("unknown-element", second, "<rpc> holds a second operation, " + Texts.quote(second));
        }
        return new RpcCall(operations.get(0), view, new NetconfResponder(rpc, out));
    }

    private static RpcException wrong(String tag, String element, String message) {
        return new RpcException(RpcError.of("rpc", tag, message).withInfo("bad-element", element));
    }

    public Element operation() {
        return operation;
    }

    /** Returns what the caller may see. */
    public AccessView view() {
        return view;
    }

    /** Returns the operation's parameters, and refuses any whose name is not among those allowed. */
    public RpcParameters parameters(String... allowed) throws RpcException {
        return RpcParameters.of(operation, List.of(allowed));
    }

    public void requireAdmin() throws RpcException {
        if (!view.isAdmin()) {
            throw RpcException.protocol(
                    "access-denied",
                    operation.getLocalName() + " needs the role admin, which " + Texts.quote(view.user()) + " lacks");
        }
    }

    public void ok() {
        responder.ok();
    }

    /** Answers with the output parameters that {@code content} writes. */
    public void reply(Consumer<XmlWriter> content) {
        responder.reply(content);
    }
}
