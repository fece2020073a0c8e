package io.tocsin.internal.status;

/**
 * One step of {@link ManagedDevice#test}.
 *
 * @param step {@code configuration}, {@code connect}, {@code host key}, {@code login}, {@code hello} or {@code streams}
 * @param detail what was found
 * @param advice what the operator should do; empty if nothing
 */
public record DeviceTestStep(String step, boolean passed, String detail, String advice) {}
