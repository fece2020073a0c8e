package io.tocsin.store.disk;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Collects the damage that was found since the log was opened, for the status. Any thread may use it. */
public final class DamageReport {
    private static final Logger LOG = LoggerFactory.getLogger(DamageReport.class);
    private static final int MAX_LISTED_FILES = 10;
    private static final int MAX_REMEMBERED_FILES = 1000;

    private final Map<Path, String> warningsByFile = new LinkedHashMap<>();
    private long damagedBatches;

    /** Logs and lists what is wrong with a file. Only the first finding for each file is kept. */
    public synchronized void addFile(Path file, String finding) {
        if (warningsByFile.size() < MAX_REMEMBERED_FILES && !warningsByFile.containsKey(file)) {
            String warning = file + " " + finding + ".";
            warningsByFile.put(file, warning);
            LOG.warn("{}", warning);
        }
    }

    /** Like {@link #addFile}, for damage that may have cost events and therefore counts as a damaged batch. */
    public synchronized void addLoss(Path file, String finding) {
        damagedBatches++;
        addFile(file, finding);
    }

    public synchronized long damagedBatches() {
        return damagedBatches;
    }

    /** Returns one sentence for each of the first damaged files, and one that counts the others. */
    public synchronized List<String> warnings() {
        List<String> warnings = new ArrayList<>(
                warningsByFile.values().stream().limit(MAX_LISTED_FILES).toList());
        int unlisted = warningsByFile.size() - warnings.size();
        if (unlisted > 0) {
            warnings.add("Further damaged or deleted files of the log: " + unlisted + "; log:display names them.");
        }
        return warnings;
    }
}
