package io.tocsin.shell.alarms;

import io.tocsin.internal.text.Texts;
import io.tocsin.query.NodeView;
import io.tocsin.runtime.Failures;
import io.tocsin.shell.CommandFailedException;
import io.tocsin.shell.TocsinCommand;
import io.tocsin.shell.output.CommandOutput;
import java.io.IOException;
import java.io.StringReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.support.completers.FileCompleter;

/** The command {@code tocsin:alarm-try}, which hands the keys of a file to {@code tocsin:alarms --rule}. */
@Service
@Command(
        scope = "tocsin",
        name = "alarm-try",
        description = "Shows the alarms that a rule would make of the stored events, and changes nothing.",
        detailedDescription = "Keep the file outside etc/ until the rule is right.")
public final class AlarmTryCommand extends TocsinCommand {
    private static final long MAX_FILE_BYTES = 1 << 20;

    @Option(name = "--all", description = "Adds the cleared alarms")
    boolean all;

    @Option(name = "--format", description = "table, or json for one object a line")
    String format = "table";

    @Argument(name = "file", description = "A file with the keys of io.tocsin.alarm-NAME.cfg", required = true)
    @Completion(FileCompleter.class)
    String name = "";

    @Override
    protected void run(NodeView caller, CommandOutput console) {
        caller.requireAdmin("try a rule");
        // This refuses with the cause if the table is not running, in which case its command is missing too.
        caller.alarms();
        Path file = file(name);
        List<Object> words = new ArrayList<>(List.of("--format", format));
        if (all) {
            words.add("--all");
        }
        words.add("--rule=name=" + String.valueOf(file.getFileName()).replaceAll("^io\\.tocsin\\.alarm-|\\.cfg$", ""));
        read(file).forEach((key, value) -> words.add("--rule=" + key + "=" + value));
        try {
            session.getRegistry().getCommand("tocsin", "alarms").execute(session, words);
        } catch (Exception e) {
            throw new CommandFailedException(
                    String.valueOf(Failures.rootCause(e).getMessage()));
        }
    }

    private static Properties read(Path file) {
        String shown = Texts.quote(file.toString());
        try {
            if (!Files.isRegularFile(file) || Files.size(file) > MAX_FILE_BYTES) {
                throw new CommandFailedException(shown + " is not a file of up to 1 MiB");
            }
            Properties keys = new Properties();
            keys.load(new StringReader(
                    Files.readString(file, StandardCharsets.UTF_8).replace("\uFEFF", "")));
            return keys;
        } catch (IOException | IllegalArgumentException e) {
            throw new CommandFailedException(shown + " cannot be read as lines of KEY = VALUE in UTF-8: " + e);
        }
    }
}
