package io.tocsin.southbound.settings;

import io.tocsin.config.ConfigException;
import io.tocsin.config.Settings;
import io.tocsin.protocol.framing.Framing;
import java.util.Optional;

/**
 * How messages are written to a device. An empty value stands for {@code auto}, which finds out by trying.
 *
 * @param xmlDeclaration whether each message starts with an XML declaration
 */
public record WireSettings(Optional<Framing> framing, Optional<Boolean> xmlDeclaration) {
    public static final WireSettings AUTO = new WireSettings(Optional.empty(), Optional.empty());

    static WireSettings read(Settings settings) throws ConfigException {
        Optional<Framing> framing = switch (settings.choice("framing", "auto", "chunked", "end-of-message")) {
            case "chunked" -> Optional.of(Framing.CHUNKED);
            case "end-of-message" -> Optional.of(Framing.END_OF_MESSAGE);
            default -> Optional.empty();
        };
        String declaration = settings.choice("xml.declaration", "auto", "true", "false");
        return new WireSettings(
                framing, declaration.equals("auto") ? Optional.empty() : Optional.of(declaration.equals("true")));
    }
}
