package io.tocsin.southbound.ssh;

import java.util.List;

/**
 * The key that a device has proved to hold.
 *
 * @param fingerprint as OpenSSH prints it
 * @param type such as {@code ssh-ed25519}
 * @param legacyAlgorithms those of the agreed algorithms that need {@code legacy.algorithms}
 */
public record DeviceHostKey(String fingerprint, String type, List<String> legacyAlgorithms) {}
