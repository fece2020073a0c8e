package io.tocsin.api;

import org.osgi.annotation.versioning.ProviderType;

/** A handle for something that stays registered until the handle is closed. Closing it again does nothing. */
@ProviderType
public interface Registration extends AutoCloseable {
    @Override
    void close();
}
