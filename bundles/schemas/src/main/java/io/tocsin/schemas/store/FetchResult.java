package io.tocsin.schemas.store;

/**
 * What came of asking a device for one module.
 *
 * @param hash identifies the stored text, and is empty if there is none
 * @param size the length of the text in characters
 * @param error why there is no text, and otherwise empty
 * @param device the device that was asked; empty if the text was taken over from devices with other modules
 */
public record FetchResult(String hash, int size, String error, String device) {
    public static FetchResult failure(String error, String device) {
        return new FetchResult("", 0, error, device);
    }

    public boolean hasText() {
        return !hash.isEmpty();
    }

    public FetchResult withoutDevice() {
        return new FetchResult(hash, size, error, "");
    }
}
