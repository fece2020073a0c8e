/** Reads the text of a YANG module into a tree of statements. */
@Export(attribute = {"tocsin=internal", "mandatory:=tocsin"})
@Version("1.0.0")
@NullMarked
package io.tocsin.yang.parse;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
