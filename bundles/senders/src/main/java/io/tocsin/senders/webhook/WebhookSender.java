package io.tocsin.senders.webhook;

import io.tocsin.api.Event;
import io.tocsin.json.EventJson;
import io.tocsin.output.BatchSender;
import io.tocsin.senders.http.JsonPoster;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Deque;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;

/** Posts each batch in one request, with a key by which the receiver can recognise a repeat. */
final class WebhookSender implements BatchSender {
    private static final int KEY_BYTES = 16;

    private final String name;
    private final JsonPoster poster;
    private final Optional<BodyTemplate> template;
    private final boolean asArray;

    WebhookSender(String name, JsonPoster poster, Optional<BodyTemplate> template, boolean asArray) {
        this.name = name;
        this.poster = poster;
        this.template = template;
        this.asArray = asArray;
    }

    @Override
    public void open() throws IOException {
        poster.checkFiles();
    }

    @Override
    public void send(Deque<Event> batch) throws IOException {
        ByteArrayOutputStream body = new ByteArrayOutputStream();
        for (Event event : batch) {
            if (asArray) {
                body.write(body.size() == 0 ? '[' : ',');
            }
            if (template.isPresent()) {
                body.writeBytes(template.get().fill(event).getBytes(StandardCharsets.UTF_8));
            } else {
                EventJson.of(event).writeTo(body);
            }
        }
        if (asArray) {
            body.write(']');
        }
        poster.post(body.toByteArray(), Map.of("Idempotency-Key", idempotencyKey(batch)));
    }

    /** The key follows from the stored events, so a restart keeps it. Their positions tell equal events apart. */
    private String idempotencyKey(Deque<Event> batch) {
        try {
            MessageDigest digest = MessageDigest.getInstance("SHA-256");
            for (Event event : batch) {
                String identity = String.join(
                        "\0",
                        name,
                        event.position().text(),
                        event.source(),
                        event.receivedTime().toString());
                digest.update(identity.getBytes(StandardCharsets.UTF_8));
                digest.update(event.bytes());
            }
            return HexFormat.of().formatHex(digest.digest(), 0, KEY_BYTES);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JDK has SHA-256", e);
        }
    }

    @Override
    public void close() {
        poster.close();
    }
}
