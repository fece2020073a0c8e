package io.tocsin.tls;

import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.PrivateKey;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.List;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.bouncycastle.cert.X509CertificateHolder;
import org.bouncycastle.cert.jcajce.JcaX509CertificateConverter;
import org.bouncycastle.openssl.PEMEncryptedKeyPair;
import org.bouncycastle.openssl.PEMKeyPair;
import org.bouncycastle.openssl.PEMParser;
import org.bouncycastle.openssl.jcajce.JcaPEMKeyConverter;
import org.bouncycastle.pkcs.PKCS8EncryptedPrivateKeyInfo;

/**
 * Reads certificates and private keys from PEM files. One file may hold both, with any text between them. The message
 * of a failure continues a sentence that begins with the file's name, and never quotes the file.
 */
final class PemReader {
    private static final int MAX_FILE_SIZE = 4 << 20;

    private PemReader() {}

    /** Returns at least one certificate, in the order of the file. */
    static List<X509Certificate> certificates(Path file) throws IOException {
        List<X509Certificate> certificates = new ArrayList<>();
        for (Object object : objects(file)) {
            if (object instanceof X509CertificateHolder holder) {
                try {
                    certificates.add(new JcaX509CertificateConverter().getCertificate(holder));
                } catch (CertificateException e) {
                    throw new IOException("holds a certificate that Java cannot read: " + e.getMessage(), e);
                }
            }
        }
        if (certificates.isEmpty()) {
            throw new IOException("holds no certificate in PEM form (-----BEGIN CERTIFICATE-----)");
        }
        return certificates;
    }

    /** Returns the first key, which is in the form of PKCS #8, PKCS #1 or SEC 1. */
    static PrivateKey privateKey(Path file) throws IOException {
        for (Object object : objects(file)) {
            if (object instanceof PEMKeyPair pair) {
                return convert(pair.getPrivateKeyInfo());
            } else if (object instanceof PrivateKeyInfo key) {
                return convert(key);
            } else if (object instanceof PEMEncryptedKeyPair || object instanceof PKCS8EncryptedPrivateKeyInfo) {
                throw new IOException("holds an encrypted key; \"openssl pkey\" writes it without the passphrase");
            }
        }
        throw new IOException("holds no private key in PEM form (-----BEGIN PRIVATE KEY-----)");
    }

    private static PrivateKey convert(PrivateKeyInfo key) throws IOException {
        try {
            // The default name, ECDSA, gives keys that the JDK's TLS does not choose once Bouncy Castle is a provider.
            return new JcaPEMKeyConverter()
                    .setAlgorithmMapping(X9ObjectIdentifiers.id_ecPublicKey, "EC")
                    .getPrivateKey(key);
        } catch (IOException e) {
            throw new IOException("holds a key of a kind that Java cannot use", e);
        }
    }

    private static List<Object> objects(Path file) throws IOException {
        String text = new String(read(file), StandardCharsets.UTF_8).replace("\uFEFF", "");
        List<Object> objects = new ArrayList<>();
        try (PEMParser parser = new PEMParser(new StringReader(text))) {
            for (Object object = parser.readObject(); object != null; object = parser.readObject()) {
                objects.add(object);
            }
        } catch (IOException | RuntimeException e) {
            throw new IOException("has a PEM block that is cut off, damaged or of an unknown kind", e);
        }
        return objects;
    }

    private static byte[] read(Path file) throws IOException {
        if (!Files.isRegularFile(file)) {
            throw new IOException(Files.exists(file) ? "is not a file" : "does not exist");
        }
        byte[] bytes;
        try (InputStream in = Files.newInputStream(file)) {
            bytes = in.readNBytes(MAX_FILE_SIZE + 1);
        } catch (AccessDeniedException e) {
            throw new IOException("may not be read by Tocsin's user", e);
        } catch (IOException e) {
            throw new IOException("cannot be read: " + e.getMessage(), e);
        }
        if (bytes.length > MAX_FILE_SIZE) {
            throw new IOException("is larger than 4MiB");
        }
        return bytes;
    }
}
