/** The YANG modules of devices, as other parts of Tocsin get them. Not for other bundles: it may change in any release. */
@Export(attribute = {"tocsin=internal", "mandatory:=tocsin"})
@Version("1.0.0")
@NullMarked
package io.tocsin.internal.schema;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
