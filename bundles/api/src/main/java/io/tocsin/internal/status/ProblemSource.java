package io.tocsin.internal.status;

import io.tocsin.internal.access.AccessView;
import java.util.List;

/**
 * Adds to the problems that {@code tocsin:status} shows. A part of Tocsin registers one as a service, and needs no edit
 * elsewhere. Both methods may be called on any thread, and must be cheap and never block.
 */
public interface ProblemSource {
    /** Returns all that is wrong now, as an admin sees it. Each problem is a sentence that names its cause. */
    List<String> problems();

    /** Returns the problems that a user who is no admin may see. By default there are none, as they may name devices. */
    default List<String> problemsVisibleTo(AccessView view) {
        return List.of();
    }
}
