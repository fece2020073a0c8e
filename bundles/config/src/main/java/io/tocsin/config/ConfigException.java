package io.tocsin.config;

/** A mistake in a configuration. The message names the file and the key, and never holds a secret. */
public final class ConfigException extends Exception {
    private static final long serialVersionUID = 1L;

    private final String file;

    public ConfigException(String file, String problem) {
        super(file + ": " + problem);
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
