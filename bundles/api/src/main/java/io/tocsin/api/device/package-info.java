/** Adding devices from another bundle, and reading their state. Start at {@link io.tocsin.api.device.DeviceRegistry}. */
@Export
@Version("1.0.0")
@NullMarked
package io.tocsin.api.device;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
