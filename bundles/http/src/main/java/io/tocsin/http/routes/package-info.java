/** The routes under /api, and /health. */
@NullMarked
package io.tocsin.http.routes;

import org.jspecify.annotations.NullMarked;
