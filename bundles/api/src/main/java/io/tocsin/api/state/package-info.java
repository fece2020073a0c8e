/** Adding to the operational state that NETCONF clients read and subscribe to. */
@Export
@Version("1.0.0")
@NullMarked
package io.tocsin.api.state;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
