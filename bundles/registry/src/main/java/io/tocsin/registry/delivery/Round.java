package io.tocsin.registry.delivery;

import io.tocsin.api.Position;
import io.tocsin.internal.log.Page;
import java.util.ArrayList;
import java.util.List;

/** One page at the head of the log, while the dispatcher matches it. */
final class Round {
    final long number;
    final Position before;
    final Page page;

    /** The routes that have something to report when the page is through. */
    final List<Tap> taps = new ArrayList<>();

    final List<Tally> tallies = new ArrayList<>();

    Round(long number, Position before, Page page) {
        this.number = number;
        this.before = before;
        this.page = page;
    }
}
