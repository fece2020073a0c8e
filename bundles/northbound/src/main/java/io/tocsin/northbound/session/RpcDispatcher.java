package io.tocsin.northbound.session;

import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.servercore.rpc.RpcCall;
import io.tocsin.servercore.rpc.RpcException;
import io.tocsin.servercore.schema.YangModuleRegistry;
import io.tocsin.servercore.subscription.DynamicSubscriptions;
import io.tocsin.servercore.subscription.ReceiverSession;
import io.tocsin.servercore.subscription.Rfc5277Subscription;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import javax.xml.namespace.QName;

/** Finds and performs the operation that a request of one session names. */
final class RpcDispatcher {
    private interface Operation {
        void perform(RpcCall call) throws RpcException;
    }

    private static final QName CLOSE_SESSION = new QName(Namespaces.BASE, "close-session");

    private final long session;
    private final NetconfServer server;
    private final Rfc5277Subscription rfc5277;
    private final DynamicSubscriptions dynamic;
    private final Map<QName, Operation> byName = new HashMap<>();

    RpcDispatcher(
            long session, ClientIdentity client, NetconfServer server, ReceiverSession receiver, Runnable onClose) {
        this.session = session;
        this.server = server;
        rfc5277 = new Rfc5277Subscription(server.publisher, receiver);
        dynamic = new DynamicSubscriptions(server.publisher, receiver);
        DataOperations data = new DataOperations(session, client, server);
        add(Namespaces.BASE, "get", data::get);
        add(Namespaces.BASE, "get-config", data::getConfig);
        add(Namespaces.BASE, "edit-config", data::editConfig);
        add(Namespaces.BASE, "copy-config", data::copyConfig);
        add(Namespaces.BASE, "delete-config", data::deleteConfig);
        add(Namespaces.BASE, "lock", data::lock);
        add(Namespaces.BASE, "unlock", data::unlock);
        add(Namespaces.BASE, "kill-session", this::killSession);
        add(YangModuleRegistry.MONITORING, "get-schema", data::getSchema);
        add(Namespaces.NOTIFICATION, "create-subscription", this::create);
        add(Namespaces.DRAFT_NOTIFICATION, "create-subscription", this::create);
        add(Namespaces.SUBSCRIBED_NOTIFICATIONS, "establish-subscription", this::establish);
        add(Namespaces.SUBSCRIBED_NOTIFICATIONS, "modify-subscription", dynamic::modify);
        add(Namespaces.SUBSCRIBED_NOTIFICATIONS, "delete-subscription", dynamic::delete);
        add(Namespaces.SUBSCRIBED_NOTIFICATIONS, "kill-subscription", DynamicSubscriptions::kill);
        add(Namespaces.YANG_PUSH, "resync-subscription", dynamic::resync);
        byName.put(CLOSE_SESSION, call -> {
            call.parameters();
            close();
            call.ok();
            onClose.run();
        });
    }

    private void add(String namespace, String name, Operation operation) {
        byName.put(new QName(namespace, name), operation);
    }

    void perform(RpcCall call) throws RpcException {
        QName given = Xml.name(call.operation());
        // Clients that wrap raw XML in a prefixed <rpc> leave the operation without a namespace.
        QName name = given.getNamespaceURI().isEmpty() ? new QName(Namespaces.BASE, given.getLocalPart()) : given;
        if (!name.equals(CLOSE_SESSION) && !call.view().isAdmitted()) {
            throw RpcException.protocol(
                    "access-denied", "no role of " + Texts.quote(call.view().user()) + " has an access rule any more");
        }
        Operation operation = byName.get(name);
        if (operation == null) {
            throw unsupported(given);
        }
        operation.perform(call);
    }

    /** Returns the ids of the session's subscriptions. Any thread may call it. */
    List<Long> subscriptions() {
        return Stream.concat(rfc5277.ids().stream(), dynamic.ids().stream()).toList();
    }

    /** Ends the session's subscriptions and releases its lock. */
    void close() {
        rfc5277.close();
        dynamic.close();
        server.running.release(session);
    }

    private RpcException unsupported(QName name) {
        String advice = byName.keySet().stream()
                .filter(known -> known.getLocalPart().equals(name.getLocalPart()))
                .map(known -> "; it belongs in " + known.getNamespaceURI())
                .max(Comparator.naturalOrder())
                .orElse("");
        return RpcException.protocol(
                "operation-not-supported",
                "there is no operation " + Texts.quote(name.getLocalPart()) + " in namespace "
                        + Texts.quote(name.getNamespaceURI()) + advice);
    }

    private void create(RpcCall call) throws RpcException {
        refuseIfAny(dynamic.ids(), "establish-subscription");
        rfc5277.create(call);
    }

    private void establish(RpcCall call) throws RpcException {
        refuseIfAny(rfc5277.ids(), "create-subscription");
        dynamic.establish(call);
    }

    /** Keeps the two kinds of subscription from sharing a session (RFC 8640 section 3). */
    private static void refuseIfAny(List<Long> others, String madeBy) throws RpcException {
        if (!others.isEmpty()) {
            throw RpcException.protocol(
                    "operation-not-supported",
                    "this session has a subscription from " + madeBy + ", and the two kinds cannot share a session");
        }
    }

    /** Performs {@code kill-session} (RFC 6241 section 7.9). */
    private void killSession(RpcCall call) throws RpcException {
        call.requireAdmin();
        long target = call.parameters("session-id").number("session-id");
        if (target == session) {
            throw RpcException.protocol("invalid-value", "session " + target + " is this one; use close-session");
        }
        if (!server.table.kill(target, Optional.of(session))) {
            throw RpcException.protocol("invalid-value", "there is no session " + target);
        }
        call.ok();
    }
}
