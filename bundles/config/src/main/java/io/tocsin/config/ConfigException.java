package io.tocsin.config;

import io.tocsin.internal.text.Texts;

/** A mistake in a configuration. The message is one printable line that names file and key, and no secret. */
public final class ConfigException extends Exception {
    private static final long serialVersionUID = 1L;

    private final String file;

    public ConfigException(String file, String problem) {
        super(Texts.printable(file + ": " + problem));
        this.file = file;
    }

    public String file() {
        return file;
    }

    @Override
    public String getMessage() {
        return String.valueOf(super.getMessage());
    }
}
