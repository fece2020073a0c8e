package io.tocsin.config;

import io.tocsin.internal.text.Texts;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * A password or token that is given either by {@code KEY} or by its twin {@code KEY.file}. It never prints its value.
 *
 * @param value the secret, if the configuration itself holds it
 * @param file otherwise, the file whose first line is the secret
 */
public record Secret(String key, Optional<String> value, Optional<Path> file) {
    private static final int MAX_FILE_BYTES = 64 << 10;

    /**
     * Returns the secret. A file is read at each call, so that a new secret needs no change of the configuration.
     *
     * @throws IOException with a message that names the key, the file and the cause
     */
    public String read() throws IOException {
        if (value.isPresent()) {
            return value.get();
        }
        Path path = file.orElseThrow();
        return readLines(key + ".file", path).stream()
                .findFirst()
                .filter(line -> !line.isEmpty())
                .orElseThrow(() -> unusable(key + ".file", path, "its first line is empty"));
    }

    /**
     * Reads a small file of secret text, such as a private key, however an editor saved it. The lines are stripped.
     *
     * @param key the key that names the file, for messages
     */
    public static List<String> readLines(String key, Path path) throws IOException {
        if (!Files.isRegularFile(path)) {
            throw unusable(key, path, "there is no such file");
        }
        try (InputStream in = Files.newInputStream(path)) {
            return decode(in.readNBytes(MAX_FILE_BYTES))
                    .replace("\uFEFF", "")
                    .lines()
                    .map(String::strip)
                    .toList();
        } catch (CharacterCodingException e) {
            throw unusable(key, path, "it is not text in UTF-8 or UTF-16");
        } catch (IOException e) {
            throw unusable(key, path, e instanceof AccessDeniedException ? "permission denied" : e.toString());
        }
    }

    private static String decode(byte[] bytes) throws CharacterCodingException {
        boolean hasUtf16Mark = bytes.length > 1 && (bytes[0] & 0xFE) == 0xFE;
        return (hasUtf16Mark ? StandardCharsets.UTF_16 : StandardCharsets.UTF_8)
                .newDecoder()
                .decode(ByteBuffer.wrap(bytes))
                .toString();
    }

    private static IOException unusable(String key, Path path, String why) {
        return new IOException(Texts.printable(key + " " + path.toAbsolutePath() + " cannot be used: " + why));
    }

    @Override
    public String toString() {
        return file.map(path -> key + ".file = " + path).orElse(key + " = ***");
    }
}
