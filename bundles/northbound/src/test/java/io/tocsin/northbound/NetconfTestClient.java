package io.tocsin.northbound;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.framing.Frame;
import io.tocsin.protocol.framing.FrameDecoder;
import io.tocsin.protocol.framing.FrameEncoder;
import io.tocsin.protocol.framing.Framing;
import io.tocsin.protocol.rpc.Hello;
import io.tocsin.protocol.rpc.Rpc;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.ssh.SshdDefaults;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.stream.Stream;
import javax.xml.namespace.QName;
import org.apache.sshd.client.SshClient;
import org.apache.sshd.client.channel.ChannelSubsystem;
import org.apache.sshd.client.config.hosts.HostConfigEntryResolver;
import org.apache.sshd.client.keyverifier.AcceptAllServerKeyVerifier;
import org.apache.sshd.client.session.ClientSession;
import org.apache.sshd.common.keyprovider.KeyIdentityProvider;
import org.apache.sshd.core.CoreModuleProperties;

/** One NETCONF session. It reads only when asked to, so a client that stops asking has stalled. */
final class NetconfTestClient implements AutoCloseable {
    static final Duration TIMEOUT = Duration.ofSeconds(60);
    static final String SN = Namespaces.SUBSCRIBED_NOTIFICATIONS;
    static final String YP = Namespaces.YANG_PUSH;

    private static final SshClient SSH = ssh();

    final ClientSession connection;
    final ChannelSubsystem channel;
    final ReceivedXml hello;

    private final FrameDecoder input = new FrameDecoder(64 << 20);
    private final FrameEncoder output = new FrameEncoder();
    private final byte[] buffer = new byte[16 << 10];
    private final Queue<ReceivedXml> bufferedNotifications = new ArrayDeque<>();
    private int requests;

    interface Io<T> {
        T get() throws IOException, XmlException;
    }

    NetconfTestClient(ClientSession connection) {
        this.connection = connection;
        channel = io(() -> connection.createSubsystemChannel("netconf"));
        io(() -> channel.open().verify(TIMEOUT));
        hello = receive();
    }

    private static SshClient ssh() {
        SshClient ssh = SshClient.setUpDefaultClient();
        ssh.setServerKeyVerifier(AcceptAllServerKeyVerifier.INSTANCE);
        ssh.setKeyIdentityProvider(KeyIdentityProvider.EMPTY_KEYS_PROVIDER);
        ssh.setHostConfigEntryResolver(HostConfigEntryResolver.EMPTY);
        ssh.setCipherFactories(SshdDefaults.ciphers());
        CoreModuleProperties.TCP_NODELAY.set(ssh, true);
        CoreModuleProperties.WINDOW_SIZE.set(ssh, 64L << 10);
        CoreModuleProperties.WINDOW_TIMEOUT.set(ssh, TIMEOUT);
        ssh.start();
        return ssh;
    }

    static <T> T io(Io<T> work) {
        try {
            return work.get();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (XmlException e) {
            throw new AssertionError(e);
        }
    }

    /** A connection that has yet to log in. */
    static ClientSession connectWithoutLogin(int port, String user) {
        return io(() -> SSH.connect(user, "127.0.0.1", port).verify(TIMEOUT).getSession());
    }

    static ClientSession login(int port, String user, String password) {
        ClientSession connection = connectWithoutLogin(port, user);
        connection.addPasswordIdentity(password);
        io(() -> connection.auth().verify(TIMEOUT));
        return connection;
    }

    String id() {
        return hello.text("session-id");
    }

    void sendHello(String base) {
        send(new String(new Hello(List.of(base), Optional.empty()).toBytes(), UTF_8));
        Framing framing = base.equals(Hello.BASE_1_1) ? Framing.CHUNKED : Framing.END_OF_MESSAGE;
        input.use(framing);
        output.use(framing);
    }

    /** Frames messages, and sends them in one write. */
    void send(String... messages) {
        List.of(messages).forEach(message -> output.add(message.getBytes(UTF_8)));
        ByteBuffer framed = output.take();
        write(Arrays.copyOf(framed.array(), framed.limit()));
    }

    void write(byte[] bytes) {
        io(() -> {
            channel.getInvertedIn().write(bytes);
            channel.getInvertedIn().flush();
            return bytes;
        });
    }

    /** The next message of any kind; empty if the server has ended the session. */
    Optional<ReceivedXml> poll() {
        Frame frame = input.next();
        while (frame == null) {
            int count = io(() -> channel.getInvertedOut().read(buffer));
            if (count < 0) {
                return Optional.empty();
            }
            input.feed(buffer, 0, count);
            frame = input.next();
        }
        byte[] message = ((Frame.Message) frame).bytes();
        return Optional.of(new ReceivedXml(io(() -> Xml.parse(message, 2_000))));
    }

    ReceivedXml receive() {
        return poll().orElseThrow(() -> new IllegalStateException("the server ended the session"));
    }

    /** Reads to the end of the session, and gives what came before it. */
    List<ReceivedXml> readToEnd() {
        return Stream.generate(this::poll)
                .takeWhile(Optional::isPresent)
                .map(Optional::get)
                .toList();
    }

    String wrap(String operation) {
        return "<rpc xmlns='%s' message-id='%d'>%s</rpc>".formatted(Namespaces.BASE, ++requests, operation);
    }

    ReceivedXml exchange(String message) {
        send(message);
        ReceivedXml answer = receive();
        while (answer.root().getLocalName().equals("notification")) {
            bufferedNotifications.add(answer);
            answer = receive();
        }
        assertThat(Xml.name(answer.root())).isEqualTo(new QName(Namespaces.BASE, "rpc-reply"));
        return answer;
    }

    ReceivedXml rpc(String operation) {
        ReceivedXml reply = exchange(wrap(operation));
        assertThat(Rpc.messageId(reply.root())).isEqualTo(Integer.toString(requests));
        return reply;
    }

    /** The {@code <data>} that a subtree filter selects. */
    ReceivedXml get(String subtree) {
        return rpc("<get><filter type='subtree'>" + subtree + "</filter></get>").first("data");
    }

    ReceivedXml create(String parameters) {
        return rpc("<create-subscription xmlns='%s'>%s</create-subscription>"
                .formatted(Namespaces.NOTIFICATION, parameters));
    }

    /** A request of RFC 8639, in which {@code yp} and {@code ex} are prefixes. */
    ReceivedXml dynamic(String verb, String parameters) {
        return rpc("<%s-subscription xmlns='%s' xmlns:yp='%s' xmlns:ex='%s'>%s</%1$s-subscription>"
                .formatted(verb, SN, YP, ServerFixture.EXAMPLE, parameters));
    }

    /** Gives the subscription's id. */
    String establish(String parameters) {
        return dynamic("establish", parameters).text("id");
    }

    ReceivedXml modify(String id, String parameters) {
        return dynamic("modify", "<id>" + id + "</id>" + parameters);
    }

    ReceivedXml resync(String id) {
        return rpc("<resync-subscription xmlns='%s'><id>%s</id></resync-subscription>".formatted(YP, id));
    }

    /** Merges entries into {@code /filters}; {@code nc}, {@code yp} and {@code ex} are prefixes. */
    ReceivedXml editFilters(String entries) {
        return rpc(("<edit-config><target><running/></target><config>"
                        + "<filters xmlns='%s' xmlns:nc='%s' xmlns:yp='%s' xmlns:ex='%s'>%s</filters></config></edit-config>")
                .formatted(SN, Namespaces.BASE, YP, ServerFixture.EXAMPLE, entries));
    }

    ReceivedXml next() {
        ReceivedXml message = bufferedNotifications.isEmpty() ? receive() : bufferedNotifications.remove();
        assertThat(Xml.name(message.root())).isEqualTo(new QName(Namespaces.NOTIFICATION, "notification"));
        return message;
    }

    /** The next notification, which must be of this kind. */
    ReceivedXml next(Object label) {
        ReceivedXml message = next();
        assertThat(message.label()).as("%s", message).isEqualTo(label);
        return message;
    }

    /** The labels of the notifications up to one, and of that. */
    List<Object> labelsThrough(Object label) {
        List<Object> labels = new ArrayList<>();
        do {
            labels.add(next().label());
        } while (!labels.get(labels.size() - 1).equals(label));
        return labels;
    }

    /** Takes the notifications that came ahead of the last reply. */
    List<ReceivedXml> bufferedNotifications() {
        List<ReceivedXml> taken = List.copyOf(bufferedNotifications);
        bufferedNotifications.clear();
        return taken;
    }

    /** Takes the notifications that the server has sent so far. Two requests let what the first set off finish. */
    List<ReceivedXml> drain() {
        get("");
        get("");
        return bufferedNotifications();
    }

    @Override
    public void close() {
        connection.close(true);
    }
}
