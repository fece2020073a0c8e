package io.tocsin.harness;

import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.rpc.Rpc;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.opendaylight.netconf.api.NetconfTerminationReason;
import org.opendaylight.netconf.api.messages.NetconfMessage;
import org.opendaylight.netconf.api.xml.XmlUtil;
import org.opendaylight.netconf.client.NetconfClientFactoryImpl;
import org.opendaylight.netconf.client.NetconfClientSession;
import org.opendaylight.netconf.client.NetconfClientSessionListener;
import org.opendaylight.netconf.client.conf.NetconfClientConfiguration;
import org.opendaylight.netconf.client.conf.NetconfClientConfigurationBuilder;
import org.opendaylight.netconf.common.impl.DefaultNetconfTimer;
import org.opendaylight.netconf.shaded.sshd.client.ClientFactoryManager;
import org.opendaylight.netconf.shaded.sshd.common.cipher.BuiltinCiphers;
import org.opendaylight.netconf.shaded.sshd.core.CoreModuleProperties;
import org.opendaylight.netconf.transport.ssh.ClientFactoryManagerConfigurator;
import org.opendaylight.yang.gen.v1.urn.ietf.params.xml.ns.yang.ietf.crypto.types.rev240208.password.grouping.password.type.CleartextPasswordBuilder;
import org.opendaylight.yang.gen.v1.urn.ietf.params.xml.ns.yang.ietf.inet.types.rev130715.Host;
import org.opendaylight.yang.gen.v1.urn.ietf.params.xml.ns.yang.ietf.inet.types.rev130715.IetfInetUtil;
import org.opendaylight.yang.gen.v1.urn.ietf.params.xml.ns.yang.ietf.inet.types.rev130715.PortNumber;
import org.opendaylight.yang.gen.v1.urn.ietf.params.xml.ns.yang.ietf.netconf.client.rev240208.netconf.client.initiate.stack.grouping.transport.ssh.ssh.SshClientParametersBuilder;
import org.opendaylight.yang.gen.v1.urn.ietf.params.xml.ns.yang.ietf.netconf.client.rev240208.netconf.client.initiate.stack.grouping.transport.ssh.ssh.TcpClientParametersBuilder;
import org.opendaylight.yang.gen.v1.urn.ietf.params.xml.ns.yang.ietf.ssh.client.rev240208.ssh.client.grouping.ClientIdentityBuilder;
import org.opendaylight.yang.gen.v1.urn.ietf.params.xml.ns.yang.ietf.ssh.client.rev240208.ssh.client.grouping.client.identity.PasswordBuilder;
import org.opendaylight.yangtools.yang.common.Uint16;
import org.w3c.dom.Element;

/** A session of OpenDaylight's NETCONF client. A module that uses it must depend on {@code netconf-client} itself. */
public final class OpenDaylightClient implements AutoCloseable {
    private final DefaultNetconfTimer timer = new DefaultNetconfTimer();
    private final NetconfClientFactoryImpl factory = new NetconfClientFactoryImpl(timer);
    private final CompletableFuture<Element> replied = new CompletableFuture<>();
    private final NetconfClientSession session;

    /** Logs in. {@code notifications} is called on the client's thread with the root element of each notification. */
    public OpenDaylightClient(String host, int port, String user, String password, Consumer<Element> notifications) {
        PasswordBuilder secret = new PasswordBuilder()
                .setPasswordType(new CleartextPasswordBuilder()
                        .setCleartextPassword(password)
                        .build());
        ClientIdentityBuilder identity =
                new ClientIdentityBuilder().setUsername(user).setPassword(secret.build());
        NetconfClientConfiguration configuration = NetconfClientConfigurationBuilder.create()
                .withProtocol(NetconfClientConfiguration.NetconfClientProtocol.SSH)
                .withTcpParameters(new TcpClientParametersBuilder()
                        .setRemoteAddress(new Host(IetfInetUtil.ipAddressFor(host)))
                        .setRemotePort(new PortNumber(Uint16.valueOf(port)))
                        .build())
                .withSshParameters(new SshClientParametersBuilder()
                        .setClientIdentity(identity.build())
                        .build())
                .withSshConfigurator(new ClientFactoryManagerConfigurator() {
                    @Override
                    protected void configureClientFactoryManager(ClientFactoryManager manager) {
                        // This is the cipher that Tocsin chooses, and also the fastest one for this client.
                        manager.setCipherFactories(List.of(BuiltinCiphers.aes128gcm));
                        // The client delivers nothing after a second key exchange, which would be due after 1 GiB.
                        CoreModuleProperties.REKEY_BYTES_LIMIT.set(manager, Long.MAX_VALUE);
                    }
                })
                .withConnectionTimeoutMillis(Wait.TIMEOUT.toMillis())
                .withSessionListener(new Listener(notifications, replied))
                .build();
        session = Io.get(
                "OpenDaylight could not log in",
                () -> factory.createClient(configuration).get(Wait.TIMEOUT.toSeconds(), TimeUnit.SECONDS));
    }

    /** Sends {@code <create-subscription>} with these children, once, and fails if it is refused. */
    public void subscribe(String parameters) {
        String request = Rpc.request(1)
                .start(Namespaces.NOTIFICATION, "create-subscription")
                .raw(parameters)
                .toString();
        Element reply = Io.get("OpenDaylight could not subscribe", () -> {
            session.sendMessage(new NetconfMessage(XmlUtil.readXmlToDocument(request)))
                    .sync();
            return replied.get(Wait.TIMEOUT.toSeconds(), TimeUnit.SECONDS);
        });
        if (!Rpc.errors(reply).isEmpty()) {
            throw new IllegalStateException("subscription refused: " + Rpc.errors(reply));
        }
    }

    @Override
    public void close() {
        session.close();
        factory.close();
        timer.close();
    }

    private record Listener(Consumer<Element> notifications, CompletableFuture<Element> replied)
            implements NetconfClientSessionListener {
        @Override
        public void onMessage(NetconfClientSession session, NetconfMessage message) {
            Element root = message.getDocument().getDocumentElement();
            if (root.getLocalName().equals("notification")) {
                notifications.accept(root);
            } else {
                replied.complete(root);
            }
        }

        @Override
        public void onSessionUp(NetconfClientSession session) {}

        @Override
        public void onSessionDown(NetconfClientSession session, Exception cause) {
            replied.completeExceptionally(cause);
        }

        @Override
        public void onSessionTerminated(NetconfClientSession session, NetconfTerminationReason reason) {
            replied.completeExceptionally(new IOException(reason.getErrorMessage()));
        }

        @Override
        public void onError(NetconfClientSession session, Exception cause) {
            replied.completeExceptionally(cause);
        }
    }
}
