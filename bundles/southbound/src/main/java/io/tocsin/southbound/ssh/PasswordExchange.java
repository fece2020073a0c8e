package io.tocsin.southbound.ssh;

import io.tocsin.internal.text.Texts;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.sshd.client.auth.UserAuthFactory;
import org.apache.sshd.client.auth.keyboard.UserAuthKeyboardInteractive;
import org.apache.sshd.client.auth.keyboard.UserAuthKeyboardInteractiveFactory;
import org.apache.sshd.client.auth.keyboard.UserInteraction;
import org.apache.sshd.client.auth.password.UserAuthPasswordFactory;
import org.apache.sshd.client.auth.pubkey.UserAuthPublicKeyFactory;
import org.apache.sshd.client.session.ClientSession;
import org.jspecify.annotations.Nullable;

/**
 * Gives a device the password at most once on a connection, by whichever method asks first, because each wrong answer
 * counts towards locking the account. It never answers a request for a new password, and it keeps what the device said,
 * so that a refusal can be explained.
 */
final class PasswordExchange implements UserInteraction {
    /**
     * The login methods of all sessions. SSHD fixes their order before we know the device, so "password" stands on both
     * sides of "keyboard-interactive", and an exchange lets the first of the two pass unless it prefers that method.
     */
    static final List<UserAuthFactory> METHODS = List.of(
            UserAuthPublicKeyFactory.INSTANCE,
            UserAuthPasswordFactory.INSTANCE,
            new UserAuthKeyboardInteractiveFactory() {
                @Override
                public UserAuthKeyboardInteractive createUserAuth(ClientSession session) {
                    return new SingleInteractiveAttempt();
                }
            },
            UserAuthPasswordFactory.INSTANCE);

    private static final int MAX_REMARK_LENGTH = 300;
    private static final Pattern EXPIRED =
            Pattern.compile("(?i)password\\W+(\\w+\\W+){0,2}(expired|aged)|expired password");
    private static final Pattern NEW_PASSWORD =
            Pattern.compile("(?i)\\b(new|old|current)\\W+(\\w+\\W+)?password|change (your |the )?password");
    private static final Pattern ASKS_FOR_NEW = Pattern.compile("(?i)\\bnew\\W+(\\w+\\W+)?password");

    private final String password;
    private volatile boolean skipsPasswordMethod;
    private volatile boolean offered;
    private volatile boolean expired;
    private volatile String remarks = "";
    private volatile String answeredPrompt = "";

    /**
     * Prepares one login. Keyboard-interactive normally goes first, as in OpenSSH, because a device that does not really
     * have it fails before it asks for anything.
     */
    PasswordExchange(String password, boolean passwordMethodFirst) {
        this.password = password;
        this.skipsPasswordMethod = !passwordMethodFirst;
    }

    boolean wasOffered() {
        return offered;
    }

    boolean isExpired() {
        return expired;
    }

    /** Returns what the device said during the login, without the password in case it was echoed. */
    String remarks() {
        return remarks;
    }

    @Override
    public @Nullable String resolveAuthPasswordAttempt(ClientSession session) {
        boolean first = !offered && !expired && !skipsPasswordMethod;
        skipsPasswordMethod = false;
        offered |= first;
        return first ? password : null;
    }

    /** Answers one hidden prompt, in whatever words and language it is put. */
    @Override
    public String @Nullable [] interactive(
            ClientSession session, String name, String instruction, String lang, String[] prompts, boolean[] echo) {
        note(instruction);
        if (prompts.length == 0) {
            return new String[0];
        }
        String asked = String.join(" ", prompts);
        if (!offered
                && prompts.length == 1
                && !echo[0]
                && !ASKS_FOR_NEW.matcher(asked).find()) {
            offered = true;
            answeredPrompt = asked;
            return new String[] {password};
        }
        if (!asked.equals(answeredPrompt)) {
            expired |= NEW_PASSWORD.matcher(asked).find();
            note(asked);
        }
        return null;
    }

    /** The device has sent SSH_MSG_USERAUTH_PASSWD_CHANGEREQ (RFC 4252 section 8). */
    @Override
    public @Nullable String getUpdatedPassword(ClientSession session, String prompt, String lang) {
        expired = true;
        note(prompt);
        return null;
    }

    /** A banner ahead of the password is a legal notice. One that follows it is about this login. */
    @Override
    public void welcome(ClientSession session, String banner, String lang) {
        if (offered) {
            note(banner);
        }
    }

    void note(String said) {
        String text = Texts.shorten(said.replace(password, "***"), MAX_REMARK_LENGTH);
        expired |= offered && EXPIRED.matcher(text).find();
        remarks = Texts.shorten((remarks + " " + text).replaceAll("\\s+", " ").strip(), MAX_REMARK_LENGTH);
    }

    /**
     * Asks for keyboard-interactive once, and passes every round on. SSHD would ask again after a refusal, and would hide
     * a round without prompts, which is where PAM says why a login fails.
     */
    private static final class SingleInteractiveAttempt extends UserAuthKeyboardInteractive {
        private boolean requested;

        @Override
        protected boolean sendAuthDataRequest(ClientSession session, String service) throws Exception {
            if (requested || !(session.getUserInteraction() instanceof PasswordExchange exchange) || exchange.offered) {
                return false;
            }
            requested = true;
            return super.sendAuthDataRequest(session, service);
        }

        @Override
        protected String @Nullable [] getUserResponses(
                String name, String instruction, String lang, String[] prompts, boolean[] echo) {
            ClientSession session = getClientSession();
            return session.getUserInteraction().interactive(session, name, instruction, lang, prompts, echo);
        }
    }
}
