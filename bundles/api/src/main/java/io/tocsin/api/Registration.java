package io.tocsin.api;

import org.osgi.annotation.versioning.ProviderType;

/** Something that holds until it is closed. Closing it again does nothing. */
@ProviderType
public interface Registration extends AutoCloseable {
    @Override
    void close();
}
