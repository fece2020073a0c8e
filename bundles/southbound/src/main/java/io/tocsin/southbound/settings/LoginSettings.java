package io.tocsin.southbound.settings;

import io.tocsin.config.ConfigException;
import io.tocsin.config.Secret;
import io.tocsin.config.Settings;
import java.nio.file.Path;
import java.util.Optional;

/** The user that Tocsin logs in as, and where the secret is. The files are read again for each connection. */
public record LoginSettings(String username, Optional<Secret> password, Optional<Path> keyFile) {
    static LoginSettings read(Settings settings) throws ConfigException {
        LoginSettings login =
                new LoginSettings(settings.text("username"), settings.secret("password"), path(settings, "key.file"));
        if (login.password.isEmpty() && login.keyFile.isEmpty()) {
            throw settings.file().problem("needs one of password, password.file and key.file");
        }

        return login;
    }

    private static Optional<Path> path(Settings settings, String key) throws ConfigException {
        return settings.optional(key).isEmpty() ? Optional.empty() : Optional.of(settings.parsed(key, Path::of));
    }

    @Override
    public String toString() {
        return username;
    }
}
