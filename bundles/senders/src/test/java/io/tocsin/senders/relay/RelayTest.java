package io.tocsin.senders.relay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tocsin.config.ConfigException;
import io.tocsin.output.OutputSpec;
import io.tocsin.senders.OutputTestBase;
import io.tocsin.senders.TestCertificate;
import java.io.IOException;
import java.io.InputStream;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RelayTest extends OutputTestBase {
    private ServerSocket server;

    @BeforeEach
    void listen() throws IOException {
        listenOn(new ServerSocket());
    }

    @Test
    void anEventIsOneFrameOfOneLine() throws Exception {
        run(spec("facility", "local7", "message.max", "480"));
        registry.publisher()
                .publish("köln-1", "<fault><note>a\n&lt;13>1 forged\u0085</note><severity>major</severity></fault>")
                .join();
        publish("<e><note>" + "ö".repeat(1000) + "</note></e>");

        try (Socket socket = accept()) {
            assertThat(readFrame(socket))
                    .matches(
                            "<186>1 \\S{19}(\\.\\d{1,6})?Z k_ln-1 tocsin - fault - severity=major note=\"a <13>1 forged\\\\u0085\"");
            String cut = readFrame(socket);
            assertThat(cut).startsWith("<190>1 ").contains(" - \uFEFFnote=ö").endsWith("ö...");
            assertThat(cut.getBytes(StandardCharsets.UTF_8).length).isBetween(479, 480);
        }
    }

    @Test
    void whatADeadServerLeftUnreadComesAgainEvenAfterARestart() throws Exception {
        run(spec());
        publish(0, 5);
        try (Socket dying = accept()) {
            assertThat(read(dying, 1)).containsExactly(0);
            eventually().until(() -> dying.getInputStream().available() > 0);
            server.close();
        }
        awaitProblem("the relay waits: 127.0.0.1 port");
        restartNode();
        listenOn(new ServerSocket());
        run(spec());

        try (Socket socket = accept()) {
            assertThat(read(socket, 5)).isEqualTo(range(0, 5));
        }
    }

    @Test
    void aServerThatClosesInGoodOrderGetsNothingTwice() throws Exception {
        run(spec());
        publish(0, 3);
        try (Socket socket = accept()) {
            assertThat(read(socket, 3)).isEqualTo(range(0, 3));
        }
        try (Socket socket = accept()) {
            publish(3, 4);
            assertThat(read(socket, 1)).containsExactly(3);
        }
    }

    @Test
    void anEventThatMeetsAClosingServerIsNotLost() throws Exception {
        run(spec());
        accept().close();
        publish(0, 3);

        try (Socket socket = accept()) {
            assertThat(read(socket, 3)).isEqualTo(range(0, 3));
        }
    }

    @Test
    void confirmsAfterAMinuteAndWhenItStops() throws Exception {
        run(spec());
        publish(0, 1);
        try (Socket socket = accept()) {
            assertThat(read(socket, 1)).containsExactly(0);
            clock.skip(TcpRelaySender.MAX_UNCONFIRMED_TIME);
            assertThat(socket.getInputStream().read()).isEqualTo(-1);
        }
        CompletableFuture<Void> stop;
        try (Socket socket = accept()) {
            publish(1, 2);
            assertThat(read(socket, 1)).containsExactly(1);
            stop = CompletableFuture.runAsync(this::stopOutputs);
            assertThat(socket.getInputStream().read()).isEqualTo(-1);
        }
        stop.join();
        publish(2, 3);
        run(spec());
        try (Socket socket = accept()) {
            assertThat(read(socket, 1)).containsExactly(2);
        }
    }

    @Test
    void tlsRefusesACertificateForAnotherHost() throws Exception {
        TestCertificate other = TestCertificate.create(folder, "127.0.0.2");
        listenOn(other.serverContext().getServerSocketFactory().createServerSocket());
        run(spec("transport", "tls", "tls.ca", other.certificate(), "retry.max", "1m"));
        try (Socket socket = accept()) {
            assertThatThrownBy(() -> readFrame(socket)).isInstanceOf(IOException.class);
        }
        awaitProblem("TLS fails: No subject alternative names matching");
    }

    @Test
    void udpWaitsWhileNothingListens() throws Exception {
        int port;
        try (DatagramSocket gone = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
            port = gone.getLocalPort();
        }
        run(spec("transport", "udp", "port", "" + port));
        publish(0, 1);
        awaitProblem("nothing listens there");

        try (DatagramSocket socket = new DatagramSocket(port, InetAddress.getLoopbackAddress())) {
            socket.setSoTimeout(60_000);
            DatagramPacket packet = new DatagramPacket(new byte[2048], 2048);
            socket.receive(packet);
            assertThat(new String(packet.getData(), 0, packet.getLength(), StandardCharsets.UTF_8))
                    .matches("<134>1 \\S+ edge tocsin - e - n=0");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "host, logs:514, the port has its own key",
        "tls.ca, ca.pem, needs transport = tls",
        "transport, relp, is not one of"
    })
    void namesAMistake(String key, String value, String message) {
        assertThatThrownBy(() -> spec(key, value)).hasMessageContaining(message);
    }

    private void listenOn(ServerSocket unbound) throws IOException {
        server = closeLater(unbound);
        server.bind(new InetSocketAddress("127.0.0.1", 0));
        server.setSoTimeout(60_000);
    }

    private Socket accept() throws IOException {
        Socket socket = server.accept();
        socket.setSoTimeout(60_000);
        return socket;
    }

    private static List<Integer> read(Socket socket, int frames) throws IOException {
        List<String> messages = new ArrayList<>();
        while (messages.size() < frames) {
            messages.add(readFrame(socket));
        }
        return numbers(messages);
    }

    private static String readFrame(Socket socket) throws IOException {
        InputStream in = socket.getInputStream();
        int length = 0;
        for (int digit = in.read(); digit != ' '; digit = in.read()) {
            assertThat(digit).isBetween((int) '0', (int) '9');
            length = length * 10 + digit - '0';
        }
        return new String(in.readNBytes(length), StandardCharsets.UTF_8);
    }

    private OutputSpec spec(String... more) throws ConfigException {
        Map<String, String> usual =
                Map.of("host", "127.0.0.1", "port", "" + server.getLocalPort(), "retry.max", "100ms");
        return Relays.read(settings(Relays.KIND, usual, more), clock);
    }
}
