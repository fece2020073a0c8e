/** Shows the table to operators: as a listing, over HTTP and NETCONF, in the status and as metrics. */
@NullMarked
package io.tocsin.alarms.views;

import org.jspecify.annotations.NullMarked;
