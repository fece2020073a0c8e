package io.tocsin.tls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigKind;
import java.io.StringWriter;
import java.math.BigInteger;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLSocket;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.openssl.jcajce.JcaPEMWriter;
import org.bouncycastle.openssl.jcajce.JcaPKCS8Generator;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TlsFilesTest {
    private static final Instant NOW = Instant.now();

    @interface Keys {
        String tls_certificate() default "";

        String tls_key() default "";

        String tls_ca() default "";
    }

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({"RSA,SHA256withRSA,true", "RSA,SHA256withRSA,false", "EC,SHA256withECDSA,true", "Ed25519,Ed25519,true"})
    void eachKindOfKeyCompletesAHandshake(String algorithm, String signature, boolean pkcs8) throws Exception {
        KeyPair pair = KeyPairGenerator.getInstance(algorithm).generateKeyPair();
        write("cert.pem", "\uFEFF" + certificate("one", pair, signature).replace("\n", "\r\n"));
        write("key.pem", "Bag Attributes\n" + (pkcs8 ? key(pair) : pem(pair.getPrivate())));

        assertThat(handshake(server())).isEqualTo("CN=one");
    }

    @Test
    void aRenewalTakesEffectOnceBothFilesFit() throws Exception {
        writeIdentity("old");
        TlsFiles files = server();
        assertThat(files.refresh()).isFalse();
        KeyPair renewed = newPair();

        write("key.pem", key(renewed));
        assertThat(files.refresh()).isFalse();
        assertThat(files.problem(NOW).orElseThrow()).hasMessageContaining("is not the key of the first certificate");
        assertThat(handshake(files)).isEqualTo("CN=old");

        write("cert.pem", certificate("new", renewed, "SHA256withECDSA"));
        assertThat(files.refresh()).isTrue();
        assertThat(files.problem(NOW)).isEmpty();
        assertThat(handshake(files)).isEqualTo("CN=new");
    }

    @Test
    void aCertificateFromAnotherAuthorityIsRefused() throws Exception {
        writeIdentity("one");
        TlsFiles files = server();
        writeIdentity("other");

        assertThatThrownBy(() -> handshake(files)).isInstanceOf(SSLException.class);
    }

    @Test
    void anExpiredCertificateIsAProblem() throws Exception {
        writeIdentity("one");

        assertThat(server().problem(NOW.plus(Duration.ofDays(2))).orElseThrow()).hasMessageContaining("expired at");
    }

    @Test
    void mistakesAreNamedWithoutQuotingAKey() throws Exception {
        assertThatThrownBy(this::server).hasMessageContainingAll("tls.certificate", "does not exist");
        assertThatThrownBy(() -> read(Map.of("tls.key", "k"))).hasMessageContaining("is needed beside tls.key");
        writeIdentity("one");
        write("key.pem", key(newPair()).substring(0, 60));
        assertThatThrownBy(this::server).hasMessageContainingAll("tls.key", "cut off");
        write("key.pem", "nothing");
        assertThatThrownBy(this::server).hasMessageContaining("holds no private key");
        assertThatThrownBy(() -> read(
                        Map.of("tls.certificate", path("cert.pem"), "tls.key", "-----BEGIN PRIVATE KEY----- MIGH")))
                .hasMessageContaining("must name a file")
                .hasMessageNotContaining("MIGH");
    }

    /** Returns the server's name as a client sees it that trusts the present {@code cert.pem}. */
    private String handshake(TlsFiles server) throws Exception {
        TlsFiles client = read(Map.of("tls.ca", path("cert.pem")));
        InetAddress loopback = InetAddress.getLoopbackAddress();
        try (ServerSocket listener = server.context().getServerSocketFactory().createServerSocket(0, 1, loopback);
                SSLSocket socket = (SSLSocket)
                        client.context().getSocketFactory().createSocket(loopback, listener.getLocalPort());
                Socket accepted = listener.accept()) {
            CompletableFuture<?> served = CompletableFuture.runAsync(((SSLSocket) accepted)::getSession);
            socket.startHandshake();
            served.join();
            return socket.getSession().getPeerPrincipal().getName();
        }
    }

    private TlsFiles server() throws ConfigException {
        return read(Map.of("tls.certificate", path("cert.pem"), "tls.key", path("key.pem")));
    }

    private static TlsFiles read(Map<String, String> values) throws ConfigException {
        return TlsFiles.read(ConfigKind.single("io.tocsin.test", Keys.class).read("", values));
    }

    private void writeIdentity(String name) throws Exception {
        KeyPair pair = newPair();
        write("cert.pem", certificate(name, pair, "SHA256withECDSA"));
        write("key.pem", key(pair));
    }

    private void write(String name, String text) throws Exception {
        Files.move(
                Files.writeString(folder.resolve("new"), text), folder.resolve(name), StandardCopyOption.ATOMIC_MOVE);
    }

    private String path(String name) {
        return folder.resolve(name).toString();
    }

    private static KeyPair newPair() throws Exception {
        return KeyPairGenerator.getInstance("EC").generateKeyPair();
    }

    private static String certificate(String name, KeyPair pair, String signature) throws Exception {
        X500Name subject = new X500Name("CN=" + name);
        Date from = Date.from(NOW.minus(Duration.ofDays(1)));
        Date to = Date.from(NOW.plus(Duration.ofDays(1)));
        return pem(new JcaX509v3CertificateBuilder(subject, BigInteger.ONE, from, to, subject, pair.getPublic())
                .build(new JcaContentSignerBuilder(signature).build(pair.getPrivate())));
    }

    private static String key(KeyPair pair) throws Exception {
        return pem(new JcaPKCS8Generator(pair.getPrivate(), null));
    }

    private static String pem(Object object) throws Exception {
        StringWriter text = new StringWriter();
        try (JcaPEMWriter writer = new JcaPEMWriter(text)) {
            writer.writeObject(object);
        }
        return text.toString();
    }
}
