package io.tocsin.tls;

import io.tocsin.config.ConfigException;
import io.tocsin.config.Settings;
import io.tocsin.internal.text.Texts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/**
 * The TLS context of one configuration, from the PEM files that its keys {@code tls.certificate}, {@code tls.key} and
 * {@code tls.ca} name. Without the first two it presents no certificate, and without the third it trusts what the JDK
 * trusts. While the files are wrong, as in the middle of a renewal, the last good context stays. It is thread-safe.
 */
public final class TlsFiles {
    public static final String CERTIFICATE = "tls.certificate";
    public static final String KEY = "tls.key";
    public static final String CA = "tls.ca";

    /** The key store exists only in memory, but must have a password. */
    private static final char[] NO_PASSWORD = {};

    private record Loaded(List<String> versions, SSLContext context, List<X509Certificate> chain) {}

    private interface Reader<T> {
        T read(Path file) throws IOException;
    }

    private final Settings settings;
    private final Map<String, Path> files;
    private volatile Loaded loaded;
    private volatile @Nullable ConfigException failure;

    private TlsFiles(Settings settings, Map<String, Path> files) throws ConfigException {
        this.settings = settings;
        this.files = files;
        loaded = load();
    }

    /** Reads the files. If one is wrong the problem is temporary, so that the configuration is tried again. */
    public static TlsFiles read(Settings settings) throws ConfigException {
        Map<String, Path> files = new LinkedHashMap<>();
        for (String key : List.of(CERTIFICATE, KEY, CA)) {
            if (settings.has(key) && settings.optional(key).isPresent()) {
                files.put(key, settings.parsed(key, Path::of));
            }
        }
        if (files.containsKey(CERTIFICATE) != files.containsKey(KEY)) {
            throw files.containsKey(KEY)
                    ? settings.problem(CERTIFICATE, "is needed beside " + KEY)
                    : settings.problem(KEY, "is needed beside " + CERTIFICATE);
        }
        return new TlsFiles(settings, files);
    }

    public boolean hasCertificate() {
        return files.containsKey(CERTIFICATE);
    }

    /** Returns the context as of the last {@link #refresh}. It does no I/O. A client must still check the peer's name. */
    public SSLContext context() {
        return loaded.context();
    }

    /** Reads the files again if one has changed, and returns whether there is a new context. It blocks on file I/O. */
    public synchronized boolean refresh() {
        try {
            boolean changed = !versions().equals(loaded.versions());
            if (changed) {
                loaded = load();
            }
            failure = null;
            return changed;
        } catch (ConfigException e) {
            failure = e;
            return false;
        }
    }

    /** Returns why the last {@link #refresh} failed, or else that the certificate is not valid at this time. */
    public Optional<ConfigException> problem(Instant now) {
        return Optional.ofNullable(failure)
                .or(() -> loaded.chain().stream().findFirst().flatMap(own -> checkValidity(own, now)));
    }

    private Optional<ConfigException> checkValidity(X509Certificate certificate, Instant now) {
        Instant from = certificate.getNotBefore().toInstant();
        Instant to = certificate.getNotAfter().toInstant();
        if (now.isAfter(to)) {
            return Optional.of(fileProblem(CERTIFICATE, "expired at " + to));
        }
        return now.isBefore(from)
                ? Optional.of(fileProblem(CERTIFICATE, "is not valid before " + from))
                : Optional.empty();
    }

    private Loaded load() throws ConfigException {
        // These are taken first, so that a file which changes while it is read is read again.
        List<String> versions = versions();
        try {
            List<X509Certificate> chain = hasCertificate() ? readFile(CERTIFICATE, PemReader::certificates) : List.of();
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(chain.isEmpty() ? null : keyManagers(chain), trustManagers(), null);
            return new Loaded(versions, context, chain);
        } catch (GeneralSecurityException | IOException e) {
            throw settings.file()
                    .temporaryProblem(
                            "Java cannot use the TLS files: " + Texts.printable(String.valueOf(e.getMessage())));
        }
    }

    private KeyManager[] keyManagers(List<X509Certificate> chain)
            throws ConfigException, GeneralSecurityException, IOException {
        PrivateKey key = readFile(KEY, PemReader::privateKey);
        if (!belongTogether(key, chain.get(0))) {
            throw fileProblem(KEY, "is not the key of the first certificate in " + CERTIFICATE);
        }
        KeyStore store = emptyStore();
        store.setKeyEntry("own", key, NO_PASSWORD, chain.toArray(X509Certificate[]::new));
        KeyManagerFactory factory = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
        factory.init(store, NO_PASSWORD);
        return factory.getKeyManagers();
    }

    private TrustManager @Nullable [] trustManagers() throws ConfigException, GeneralSecurityException, IOException {
        if (!files.containsKey(CA)) {
            return null;
        }
        KeyStore store = emptyStore();
        for (X509Certificate certificate : readFile(CA, PemReader::certificates)) {
            store.setCertificateEntry("ca-" + store.size(), certificate);
        }
        TrustManagerFactory factory = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        factory.init(store);
        return factory.getTrustManagers();
    }

    /** Makes a signature with the key and checks it with the certificate. The JDK would notice only in a handshake. */
    private static boolean belongTogether(PrivateKey key, X509Certificate certificate) {
        String algorithm = switch (key.getAlgorithm()) {
            case "RSA", "RSASSA-PSS" -> "SHA256withRSA";
            case "EC" -> "SHA256withECDSA";
            case "DSA" -> "SHA256withDSA";
            default -> key.getAlgorithm();
        };
        try {
            Signature signer = Signature.getInstance(algorithm);
            signer.initSign(key);
            signer.update((byte) 0);
            Signature verifier = Signature.getInstance(algorithm);
            verifier.initVerify(certificate.getPublicKey());
            verifier.update((byte) 0);
            return verifier.verify(signer.sign());
        } catch (GeneralSecurityException e) {
            return false;
        }
    }

    /** JKS, because PKCS #12 spends 10,000 rounds of hashing on each key, which adds up over a fleet. */
    private static KeyStore emptyStore() throws GeneralSecurityException, IOException {
        KeyStore store = KeyStore.getInstance("JKS");
        store.load(null, null);
        return store;
    }

    private <T> T readFile(String key, Reader<T> reader) throws ConfigException {
        try {
            return reader.read(Objects.requireNonNull(files.get(key)));
        } catch (IOException e) {
            throw fileProblem(key, Texts.printable(String.valueOf(e.getMessage())));
        }
    }

    private ConfigException fileProblem(String key, String what) {
        String name = String.valueOf(files.get(key));
        // Somebody may have pasted a key in place of its file's name.
        String shown = name.contains("-----") ? "must name a file, and this one" : Texts.quote(name);
        return settings.file().temporaryProblem(key + ": " + shown + " " + what);
    }

    private List<String> versions() {
        return files.values().stream().map(TlsFiles::version).toList();
    }

    /** Returns a text that differs once the file was written or replaced, or a link to it leads elsewhere. */
    private static String version(Path file) {
        try {
            BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
            return attributes.fileKey() + " " + attributes.lastModifiedTime() + " " + attributes.size();
        } catch (IOException e) {
            return "unreadable";
        }
    }
}
