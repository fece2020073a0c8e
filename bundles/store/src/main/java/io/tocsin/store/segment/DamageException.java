package io.tocsin.store.segment;

import java.io.IOException;

/** Stored bytes are not what was written. */
final class DamageException extends IOException {
    private static final long serialVersionUID = 1L;

    DamageException(String message) {
        super(message);
    }
}
