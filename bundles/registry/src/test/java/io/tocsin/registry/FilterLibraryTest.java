package io.tocsin.registry;

import static io.tocsin.internal.access.NamedFilter.Kind.SELECTION;
import static io.tocsin.internal.access.NamedFilter.Kind.STREAM;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tocsin.api.Filter;
import io.tocsin.api.RefusedException;
import io.tocsin.internal.access.NamedFilter;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class FilterLibraryTest extends RigTestBase {
    private static final NamedFilter XPATH =
            new NamedFilter(STREAM, "a<\"ü", Rig.xpath(" /ex:event[ex:n < 2]\r\n"), Optional.empty());
    private static final NamedFilter SUBTREE =
            new NamedFilter(SELECTION, "b", Filter.subtree("<x xmlns='urn:x'>&amp;</x>"), Optional.empty());

    private FilterLibrary library() {
        return new FilterLibrary(rig.filters, rig.log.state());
    }

    @Test
    void editedFiltersOutliveARestartUnchanged() throws IOException {
        library().replaceEdited(List.of(SUBTREE, XPATH));

        assertThat(library().all()).containsExactly(XPATH, SUBTREE);
    }

    @Test
    void opensFormat1() throws IOException {
        rig.log.state().put("filters", "edited", """
                <filters format="1">
                  <stream name="s"><xpath>/p:e</xpath><namespace prefix="p">urn:p</namespace></stream>
                  <selection name="t"><subtree>&lt;x/></subtree></selection>
                </filters>""");

        assertThat(library().all())
                .containsExactly(
                        new NamedFilter(STREAM, "s", Filter.xpath("/p:e", Map.of("p", "urn:p")), Optional.empty()),
                        new NamedFilter(SELECTION, "t", Filter.subtree("<x/>"), Optional.empty()));
    }

    @Test
    void aLaterFormatIsLeftUntouched() throws IOException {
        rig.log.state().put("filters", "edited", "<filters format=\"2\"/>");

        assertThatThrownBy(() -> library().replaceEdited(List.of(XPATH))).hasMessageContaining("format \"2\"");
        assertThat(rig.log.state().get("filters", "edited")).contains("<filters format=\"2\"/>");
    }

    @Test
    void aRefusedEditChangesNothing() throws IOException {
        FilterLibrary library = library();
        library.replaceEdited(List.of(XPATH));
        NamedFilter broken = new NamedFilter(STREAM, "c", Rig.xpath("["), Optional.empty());

        assertThatThrownBy(() -> library.replaceEdited(List.of(SUBTREE, broken)))
                .isInstanceOf(RefusedException.class);
        assertThatThrownBy(() -> library.replaceEdited(List.of(SUBTREE, SUBTREE)))
                .hasMessageContaining("twice");
        assertThat(library().all()).containsExactly(XPATH);
    }

    @Test
    void aFileHidesAnEditedFilterWithoutLosingIt() throws IOException {
        FilterLibrary library = library();
        AtomicInteger changes = new AtomicInteger();
        library.onChange(changes::incrementAndGet);
        library.replaceEdited(List.of(XPATH));
        library.putFile(XPATH.name(), Filter.subtree("<y/>"), "a.cfg");

        assertThat(library.all()).extracting(NamedFilter::file).containsExactly(Optional.of("a.cfg"));
        assertThatThrownBy(() -> library.replaceEdited(List.of(XPATH))).hasMessageContaining("configuration file");
        library.replaceEdited(List.of(SUBTREE));
        library.removeFile(XPATH.name());
        assertThat(library.all()).containsExactly(XPATH, SUBTREE);
        assertThat(changes).hasValue(4);
    }
}
