package io.tocsin.shell.output;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.internal.text.Texts;
import io.tocsin.query.listing.Column;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;

class DisplayWidthTest {
    @Property(seed = "1", tries = 200)
    void noLineOfATableIsWiderThanTheTerminalOrHasAnInvisibleCharacter(
            @ForAll @Size(min = 1, max = 5) List<String> cells, @ForAll @IntRange(min = 1, max = 120) int width) {
        TextTable table = TextTable.of(
                cells,
                List.of(
                        Column.name("NAME", cell -> cell),
                        Column.number("LENGTH", cell -> Integer.toString(cell.length())),
                        Column.text("TEXT", cell -> cell + cell)));
        assertThat(table.lines(width))
                .hasSize(cells.size() + 1)
                .allMatch(line ->
                        DisplayWidth.of(line) <= width && Texts.printable(line).equals(line));
    }

    @Property(seed = "2", tries = 500)
    void wrappingKeepsEveryWordAndOverflowsOnlyForALongOne(
            @ForAll @Chars({'a', '東', ' '}) String text, @ForAll @IntRange(min = -5, max = 40) int width) {
        List<String> lines = DisplayWidth.wrap(text, width);
        assertThat(String.join(" ", lines).strip().split(" +", -1))
                .isEqualTo(text.strip().split(" +", -1));
        assertThat(lines)
                .allMatch(
                        line -> DisplayWidth.of(line) <= width || !line.strip().contains(" "));
    }
}
