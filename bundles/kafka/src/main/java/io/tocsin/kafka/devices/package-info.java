/**
 * Shares the definitions of devices among the nodes of a cluster. Each node writes what it defines into the shared
 * state, encrypted and authenticated with the cluster's secret, and applies what the others wrote. {@link
 * io.tocsin.kafka.devices.DeviceSharing} wires the parts together; one thread runs them all.
 */
@NullMarked
package io.tocsin.kafka.devices;

import org.jspecify.annotations.NullMarked;
