package io.tocsin.config;

import io.tocsin.internal.text.Texts;

/** A problem with a configuration. The message is one printable line that names the file and key, and no secret. */
public final class ConfigException extends Exception {
    private static final long serialVersionUID = 1L;

    /** What the problem means for the file. */
    enum Type {
        /** The file does not run until someone corrects it. */
        MISTAKE,
        /** The file is right but cannot run now, so it is tried again. */
        TEMPORARY,
        /** The file's XPath has an unknown prefix, so it is tried again when further YANG modules are known. */
        UNKNOWN_PREFIX,
        /** The file runs, but probably does not do what its author meant. */
        HINT
    }

    private final String file;
    private final Type type;

    public ConfigException(String file, String problem) {
        this(file, problem, Type.MISTAKE);
    }

    /** There is no stack trace, because thousands of these can be listed at once and none is a fault of the code. */
    ConfigException(String file, String problem, Type type) {
        super(Texts.printable(file + ": " + problem), null, false, false);
        this.file = file;
        this.type = type;
    }

    private ConfigException(ConfigException original, Type type) {
        super(original.getMessage(), null, false, false);
        this.file = original.file;
        this.type = type;
    }

    ConfigException withType(Type other) {
        return new ConfigException(this, other);
    }

    /** Returns the name of the file, or of whatever else the configuration came from. */
    public String file() {
        return file;
    }

    /** Returns whether the file runs in spite of this problem. */
    public boolean isHint() {
        return type == Type.HINT;
    }

    boolean hasUnknownPrefix() {
        return type == Type.UNKNOWN_PREFIX;
    }

    boolean isTemporary() {
        return type == Type.TEMPORARY;
    }

    @Override
    public String getMessage() {
        return String.valueOf(super.getMessage());
    }
}
