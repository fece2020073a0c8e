package io.tocsin.shell.devices;

import io.tocsin.config.ConfigFile;
import io.tocsin.internal.text.Texts;
import io.tocsin.shell.CommandFailedException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;

/**
 * Writes the files of devices in {@code etc/}. It does so directly rather than through Configuration Admin, so that they are
 * just what an operator would have written, and readable by Karaf's user alone.
 */
final class DeviceFiles {
    private static final String PID = "io.tocsin.device";

    private final Path etc;

    DeviceFiles(Path etc) {
        this.etc = etc;
    }

    Path configuration(String name) {
        if (name.isEmpty() || name.contains("/") || name.contains("\\")) {
            throw new CommandFailedException(
                    Texts.quote(name) + " cannot be a device's name, which is part of a file name");
        }
        return etc.resolve(fileName(name));
    }

    static String fileName(String name) {
        return new ConfigFile(PID, name).fileName();
    }

    /**
     * Keeps a password out of the configuration, which {@code config:list} shows. Gives the value for password.file.
     */
    String writePassword(String name, String password) {
        Path file = passwordFile(name);
        writeAtomically(file, password + "\n");
        return "${karaf.etc}/" + file.getFileName();
    }

    void write(String name, Map<String, String> settings) {
        StringBuilder text = new StringBuilder();
        settings.forEach((key, value) ->
                text.append(key).append(" = ").append(escape(value)).append('\n'));
        writeAtomically(configuration(name), text.toString());
    }

    /** Removes the configuration, and the password that {@link #writePassword} kept. */
    void remove(String name) {
        for (Path file : List.of(configuration(name), passwordFile(name))) {
            try {
                Files.deleteIfExists(file);
            } catch (IOException e) {
                throw CommandFailedException.of("remove", file, e);
            }
        }
    }

    private Path passwordFile(String name) {
        return configuration(name).resolveSibling(PID + "-" + name + ".password");
    }

    /** Nobody sees half a file, since it is renamed into place. Only its owner can read it, like any temporary file. */
    private void writeAtomically(Path file, String text) {
        try {
            Path draft = Files.createTempFile(etc, ".tocsin-", ".tmp");
            try {
                Files.writeString(draft, text);
                Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
            } finally {
                Files.deleteIfExists(draft);
            }
        } catch (IOException e) {
            throw CommandFailedException.of("write", file, e);
        }
    }

    private static String escape(String value) {
        StringBuilder escaped = new StringBuilder();
        for (int at = 0; at < value.length(); at++) {
            char c = value.charAt(at);
            if (c < ' ' || c > '~') {
                escaped.append("\\u").append(HexFormat.of().toHexDigits(c));
            } else {
                escaped.append(c == '\\' ? "\\\\" : String.valueOf(c));
            }
        }
        return escaped.toString();
    }
}
