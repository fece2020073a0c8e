package io.tocsin.inventory.csv;

import io.tocsin.config.ConfigException;
import io.tocsin.config.Labels;
import io.tocsin.config.Settings;
import io.tocsin.internal.text.Texts;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Optional;

/**
 * How an inventory's file says that its CSV is to be read. The columns are given by their headings.
 *
 * @param encoding empty if it is to be found out
 */
record CsvOptions(
        Optional<Charset> encoding,
        Optional<String> nameColumn,
        Optional<String> hostColumn,
        List<String> labelColumns,
        List<String> ignoredColumns,
        boolean hasDefaultHost) {

    static CsvOptions read(Settings settings) throws ConfigException {
        List<String> labels = settings.list("columns.labels");
        for (String heading : labels) {
            String key = labelKey(heading);
            if (Settings.isSecretKey(key.replaceAll("[-_]", "."))) {
                throw settings.problem(
                        "columns.labels", Texts.quote(heading) + " holds secrets, and labels are shown to users");
            }
            if (!Labels.isKey(key)) {
                throw settings.problem(
                        "columns.labels",
                        Texts.quote(heading) + " cannot name a label; give headings with commas between");
            }
        }
        return new CsvOptions(
                settings.optional("encoding").isEmpty()
                        ? Optional.empty()
                        : Optional.of(settings.parsed("encoding", CsvOptions::charset)),
                settings.optional("columns.name"),
                settings.optional("columns.host"),
                labels,
                settings.list("columns.ignore"),
                settings.optional("host").isPresent() || settings.flag("callhome"));
    }

    /** Returns the key of a column's label, such as {@code device-role} for the heading {@code Device Role}. */
    static String labelKey(String heading) {
        return Labels.normalizeKey(heading)
                .replaceAll("[^\\p{L}\\p{M}\\p{N}._-]+", "-")
                .replaceAll("^-|-$", "");
    }

    private static Charset charset(String name) {
        try {
            return Charset.forName(name);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(
                    Texts.quote(name) + " is not an encoding such as windows-1251 or Shift_JIS", e);
        }
    }
}
