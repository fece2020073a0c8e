/** Compiles a set of modules into a table of their nodes and types. */
@Export(attribute = {"tocsin=internal", "mandatory:=tocsin"})
@Version("1.0.0")
@NullMarked
package io.tocsin.yang.schema;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
