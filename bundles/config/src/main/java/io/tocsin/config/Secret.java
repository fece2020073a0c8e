package io.tocsin.config;

import io.tocsin.internal.text.Texts;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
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
        byte[] bytes;
        try (InputStream in = Files.newInputStream(path)) {
            bytes = in.readNBytes(MAX_FILE_BYTES + 1);
        } catch (NoSuchFileException e) {
            throw unusable(path, "there is no such file");
        } catch (AccessDeniedException e) {
            throw unusable(path, "Karaf's user may not read it");
        } catch (IOException e) {
            throw unusable(path, String.valueOf(e.getMessage()));
        }
        if (bytes.length > MAX_FILE_BYTES) {
            throw unusable(path, "it is larger than " + UnitParser.formatSize(MAX_FILE_BYTES));
        }
        return decode(bytes)
                .lines()
                .findFirst()
                .filter(line -> !line.isEmpty())
                .orElseThrow(() -> unusable(path, "its first line is empty"));
    }

    private static String decode(byte[] bytes) {
        String latin = new String(bytes, StandardCharsets.ISO_8859_1);
        if (latin.startsWith("\u00FF\u00FE") || latin.startsWith("\u00FE\u00FF")) {
            return new String(bytes, StandardCharsets.UTF_16);
        }
        String text = SavedText.decode(latin);
        return text.startsWith("\uFEFF") ? text.substring(1) : text;
    }

    private IOException unusable(Path path, String why) {
        return new IOException(key + ".file " + Texts.quote(path.toString()) + " cannot be used: " + why);
    }

    @Override
    public String toString() {
        return file.map(path -> key + ".file = " + path).orElse(key + " = ***");
    }
}
