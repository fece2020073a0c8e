package io.tocsin.benchmarks.peers;

import io.tocsin.benchmarks.probe.Orders;
import io.tocsin.benchmarks.probe.Tally;
import io.tocsin.protocol.Namespaces;
import java.io.IOException;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.opendaylight.netconf.api.NetconfTerminationReason;
import org.opendaylight.netconf.api.messages.NetconfMessage;
import org.opendaylight.netconf.api.xml.XmlUtil;
import org.opendaylight.netconf.client.NetconfClientFactoryImpl;
import org.opendaylight.netconf.client.NetconfClientSession;
import org.opendaylight.netconf.client.NetconfClientSessionListener;
import org.opendaylight.netconf.client.conf.NetconfClientConfiguration;
import org.opendaylight.netconf.client.conf.NetconfClientConfigurationBuilder;
import org.opendaylight.netconf.common.impl.DefaultNetconfTimer;
import org.opendaylight.netconf.shaded.sshd.core.CoreModuleProperties;
import org.opendaylight.netconf.shaded.sshd.client.ClientFactoryManager;
import org.opendaylight.netconf.shaded.sshd.common.cipher.BuiltinCiphers;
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

/** OpenDaylight's NETCONF client, which parses each notification to a DOM. This counts them and stores nothing. */
public final class OpenDaylight implements NetconfClientSessionListener {
    private static final String SUBSCRIBE = "<rpc xmlns='" + Namespaces.BASE + "' message-id='1'>"
            + "<create-subscription xmlns='" + Namespaces.NOTIFICATION + "'/></rpc>";

    private final Tally tally = new Tally();
    private final CompletableFuture<String> replied = new CompletableFuture<>();

    private OpenDaylight() {}

    /** Takes the order {@code connect HOST PORT USER PASSWORD}, and those of a {@link Tally}. */
    public static void main(String[] unused) throws IOException {
        OpenDaylight client = new OpenDaylight();
        Map<String, Orders.Handler> orders = new HashMap<>(client.tally.orders());
        orders.put("connect", device -> client.subscribe(device.split(" ", 4)));
        try {
            Orders.serve(orders);
        } finally {
            System.exit(0);
        }
    }

    private String subscribe(String[] device) throws Exception {
        NetconfClientSession session = new NetconfClientFactoryImpl(new DefaultNetconfTimer())
                .createClient(configuration(device[0], device[1], device[2], device[3]))
                .get(1, TimeUnit.MINUTES);
        session.sendMessage(new NetconfMessage(XmlUtil.readXmlToDocument(SUBSCRIBE)))
                .sync();
        return replied.get(1, TimeUnit.MINUTES);
    }

    private NetconfClientConfiguration configuration(String host, String port, String user, String password) {
        PasswordBuilder secret = new PasswordBuilder()
                .setPasswordType(new CleartextPasswordBuilder()
                        .setCleartextPassword(password)
                        .build());
        ClientIdentityBuilder identity =
                new ClientIdentityBuilder().setUsername(user).setPassword(secret.build());
        return NetconfClientConfigurationBuilder.create()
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
                        // The cipher that Tocsin chooses, which is also the fastest here.
                        manager.setCipherFactories(List.of(BuiltinCiphers.aes128gcm));
                        // It delivers nothing after a second key exchange, which is due after 1 GiB.
                        CoreModuleProperties.REKEY_BYTES_LIMIT.set(manager, Long.MAX_VALUE);
                    }
                })
                .withConnectionTimeoutMillis(TimeUnit.MINUTES.toMillis(1))
                .withSessionListener(this)
                .build();
    }

    @Override
    public void onMessage(NetconfClientSession session, NetconfMessage message) {
        Element root = message.getDocument().getDocumentElement();
        if (!root.getLocalName().equals("notification")) {
            replied.complete(root.getLocalName());
            return;
        }
        if (tally.isTiming()) {
            tally.time(Instant.parse(root.getFirstChild().getTextContent()));
        }
        tally.add(1);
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
