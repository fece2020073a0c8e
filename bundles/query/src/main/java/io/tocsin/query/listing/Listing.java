package io.tocsin.query.listing;

import io.tocsin.json.JsonObject;
import io.tocsin.query.NodeView;
import java.time.Instant;
import java.util.List;

/**
 * A list of things of one kind, such as devices. A part of Tocsin registers one as a service, and the shell then has the
 * command {@code tocsin:NAME}, with its table, JSON, options and help. Any thread may call any method.
 *
 * @param <T> one item of the list
 */
public interface Listing<T> {
    /** Returns the name, which is a plural in lower case. */
    String name();

    /** Returns one sentence that says what is listed. */
    String description();

    /** Returns any further help. */
    default String details() {
        return "";
    }

    /** Returns the ways in which a user can narrow the list. */
    default List<ListingParameter> parameters() {
        return List.of();
    }

    /**
     * Returns the items that the user may see, in the order to show them. The listing must apply the access rules.
     *
     * @throws io.tocsin.query.QueryException if the list cannot be given
     */
    List<T> items(NodeView view, ListingArguments arguments);

    /** Returns whether the arguments ask for a part of the list. Wrong files are then left out, as they cannot be tested. */
    default boolean isNarrowed(ListingArguments arguments) {
        return false;
    }

    /** Returns an item's JSON. Its keys are promised to users, so they can only be added to. */
    JsonObject json(T item);

    /** Returns the columns of the table for people. */
    List<Column<T>> columns(Instant now);

    /** Returns the sentence that stands in place of an empty table. */
    String whenEmpty(NodeView view);

    /** Returns what is too long for a cell, and is written below the table. */
    default List<String> remarks(NodeView view, List<T> items) {
        return List.of();
    }

    /**
     * Returns how the configuration files are named, after {@code io.tocsin.}, whose problems go with this listing. The
     * files of the items themselves come first, as in {@code device-}.
     */
    default List<String> fileKinds() {
        return List.of();
    }

    /** Returns whether one of the items already stands for the wrong file that has this name. */
    default boolean isListed(String name, List<T> items) {
        return false;
    }
}
