/** Searches and counts events as one user may see them. Every face reads the same options, with the same errors. */
@Export(attribute = {"tocsin=internal", "mandatory:=tocsin"})
@Version("1.0.0")
@NullMarked
package io.tocsin.query.events;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
