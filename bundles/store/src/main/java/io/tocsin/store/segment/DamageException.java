package io.tocsin.store.segment;

import java.io.IOException;

/** Signals that stored bytes differ from those that were written. */
final class DamageException extends IOException {
    private static final long serialVersionUID = 1L;

    DamageException(String message) {
        super(message);
    }
}
