/** Hands each bundle its configuration, strictly checked, and lists what is wrong. Start at {@code ConfigFiles}. */
@Export(attribute = {"tocsin=internal", "mandatory:=tocsin"})
@Version("1.0.0")
@NullMarked
package io.tocsin.config;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
