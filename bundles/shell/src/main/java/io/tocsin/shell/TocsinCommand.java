package io.tocsin.shell;

import io.tocsin.api.RefusedException;
import io.tocsin.internal.text.Texts;
import io.tocsin.query.NodeServices;
import io.tocsin.query.NodeView;
import io.tocsin.query.QueryException;
import io.tocsin.shell.output.CommandOutput;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.apache.karaf.shell.api.action.Action;
import org.apache.karaf.shell.api.action.lifecycle.Reference;
import org.apache.karaf.shell.api.console.Session;
import org.apache.karaf.shell.support.CommandException;
import org.apache.karaf.shell.support.ansi.SimpleAnsi;
import org.jspecify.annotations.Nullable;

/** A command whose failures reach the user as one line, and leave no stack trace in the log. */
@SuppressWarnings("NullAway.Init") // Karaf sets the fields.
public abstract class TocsinCommand implements Action {
    @Reference
    protected NodeServices node;

    @Reference
    protected Session session;

    /**
     * Runs the command for the calling user.
     *
     * @throws InterruptedException on Ctrl-C, which ends the command quietly
     */
    protected abstract void run(NodeView caller, CommandOutput console) throws InterruptedException;

    @Override
    public final @Nullable Object execute() throws CommandException {
        CommandOutput console = CommandOutput.of(session);
        try {
            awaitStart();
            run(ShellUser.view(node), console);
        } catch (InterruptedException ctrlC) {
            console.endLine();
        } catch (CommandFailedException | QueryException | RefusedException | InvalidPathException e) {
            String message = "Error: " + Texts.printable(String.valueOf(e.getMessage()));
            String shown = console.hasAnsi() ? SimpleAnsi.COLOR_RED + message + SimpleAnsi.COLOR_DEFAULT : message;
            throw new CommandException(shown, message, e);
        } finally {
            console.close();
        }
        return null;
    }

    /** Karaf can show its prompt while the log is still being opened, so an early command waits for that. */
    private void awaitStart() throws InterruptedException {
        ConditionPoller.until(() -> !node.isStarting());
    }

    /** Resolves a file's name against the shell's working directory. */
    protected final Path file(String name) {
        return session.currentDir().resolve(name).normalize();
    }

    /** Checks that an option's value is one of the choices, and returns it in lower case. */
    protected static String choice(String option, String value, String... choices) {
        String chosen = value.toLowerCase(Locale.ROOT);
        if (!List.of(choices).contains(chosen)) {
            throw new CommandFailedException(
                    option + ": " + Texts.quote(value) + " is not one of " + String.join(", ", choices));
        }
        return chosen;
    }

    /** Reads the value of an option or argument as a whole number within a range. */
    protected static long number(String name, String value, long min, long max) {
        if (!value.matches("\\d{1,18}") || Long.parseLong(value) < min || Long.parseLong(value) > max) {
            String range = max == Long.MAX_VALUE ? " of " + min + " or more" : " from " + min + " to " + max;
            throw new CommandFailedException(name + ": " + Texts.quote(value) + " is not a whole number" + range);
        }
        return Long.parseLong(value);
    }

    /**
     * Returns the last argument of a command. It is declared multi-valued because Karaf's own answer to an option that
     * follows an argument is only "too many arguments".
     */
    protected static Optional<String> lastArgument(String name, List<String> values) {
        refuseLateOptions(values);
        if (values.size() > 1) {
            throw new CommandFailedException("expected one " + name + " but got " + values.size()
                    + " words; put a value that has spaces in quotes");
        }
        return values.stream().findFirst();
    }

    /** Refuses an option among the arguments. Only its name is shown, as its value may be a secret. */
    protected static void refuseLateOptions(List<String> arguments) {
        for (String argument : arguments) {
            if (argument.matches("(?s)--?[a-z].*")) {
                throw new CommandFailedException(
                        "options come before arguments: move " + argument.split("=", 2)[0] + " to the front");
            }
        }
    }
}
