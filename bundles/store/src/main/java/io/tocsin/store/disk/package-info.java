/**
 * Access to the disk: private files that are replaced atomically, the state stored in such files, and the report of
 * damaged files.
 */
@NullMarked
package io.tocsin.store.disk;

import org.jspecify.annotations.NullMarked;
