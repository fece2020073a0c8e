package io.tocsin.senders;

import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigKind;
import io.tocsin.tls.TlsFiles;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.Map;
import javax.net.ssl.SSLContext;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.openssl.jcajce.JcaPEMWriter;
import org.bouncycastle.openssl.jcajce.JcaPKCS8Generator;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;

/** A self-signed certificate for one address, with its key, in PEM files. */
public record TestCertificate(String certificate, String key) {
    @interface Keys {
        String tls_certificate() default "";

        String tls_key() default "";
    }

    public static TestCertificate create(Path folder, String address) throws Exception {
        KeyPair pair = KeyPairGenerator.getInstance("RSA").generateKeyPair();
        X500Name name = new X500Name("CN=test");
        Date from = Date.from(Instant.now().minus(Duration.ofDays(1)));
        Date to = Date.from(Instant.now().plus(Duration.ofDays(1)));
        Object certificate = new JcaX509v3CertificateBuilder(name, BigInteger.ONE, from, to, name, pair.getPublic())
                .addExtension(
                        Extension.subjectAlternativeName,
                        false,
                        new GeneralNames(new GeneralName(GeneralName.iPAddress, address)))
                .build(new JcaContentSignerBuilder("SHA256withRSA").build(pair.getPrivate()));
        return new TestCertificate(
                write(folder, certificate), write(folder, new JcaPKCS8Generator(pair.getPrivate(), null)));
    }

    public SSLContext serverContext() throws ConfigException {
        return TlsFiles.read(ConfigKind.single("test", Keys.class)
                        .read("", Map.of("tls.certificate", certificate, "tls.key", key)))
                .context();
    }

    private static String write(Path folder, Object object) throws IOException {
        Path file = Files.createTempFile(folder, "tls", ".pem");
        try (JcaPEMWriter writer = new JcaPEMWriter(Files.newBufferedWriter(file))) {
            writer.writeObject(object);
        }
        return file.toString();
    }
}
