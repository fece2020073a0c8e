package io.tocsin.southbound.device;

import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;

/**
 * Decides when a secret may be offered to a device. Many devices lock an account after five failed logins, and a fleet
 * often shares one account, so the decision is made for all connections that use the same user name and secret.
 *
 * <ul>
 *   <li>Connections that were refused wait together. One of them tries after a minute, and the pause doubles up to 15
 *       minutes. They take turns, and when the one that tries is accepted, all may try again.
 *   <li>Other connections are not held back by that, unless three in a row were refused with no sign that the secret is
 *       right. They then try one a minute, ahead of the refused ones, until one is accepted.
 *   <li>A connection whose device accepted the secret before is held back only by refusals from devices like it.
 *   <li>A connection that is configured later than the rest, or whose secret has changed, tries at once.
 * </ul>
 *
 * <p>The class is thread-safe. It keeps no timers: a caller that has to wait asks again later.
 */
final class LoginThrottle {
    static final Duration FIRST_PAUSE = Duration.ofMinutes(1);
    static final Duration MAX_PAUSE = Duration.ofMinutes(15);

    /** The number of logins that may fail, or be under way, while nothing shows that the secret is right. */
    private static final int MAX_UNPROVEN_LOGINS = 3;

    /** How long an accepted login shows that the secret is right. */
    private static final Duration PROOF_LIFETIME = Duration.ofMinutes(1);

    /** How long a turn is reserved for the first in line, whose device may be unreachable. */
    private static final Duration TURN_RESERVATION = Duration.ofSeconds(10);

    /** Connections that are configured closer together than this count as one fleet that starts. */
    private static final Duration FLEET_START_GAP = Duration.ofSeconds(3);

    /** The answer to a connection that wants to log in. */
    enum Decision {
        PROCEED,
        /** Other logins are under way, and their outcome decides. Ask again in a moment. */
        AWAIT_OTHERS,
        /** The secret has been refused, and it is not this connection's turn. */
        WAIT
    }

    private final Map<String, Account> accounts = new HashMap<>();

    /**
     * Adds a connection to those that share a login.
     *
     * @param login identifies the user name and the secret
     * @param configured when the connection was configured, or its secret was last changed
     */
    synchronized Member join(String login, Instant configured) {
        Account account = accounts.computeIfAbsent(login, unused -> new Account());
        boolean latecomer = account.members > 0 && configured.isAfter(account.lastConfigured.plus(FLEET_START_GAP));
        account.members++;
        if (configured.isAfter(account.lastConfigured)) {
            account.lastConfigured = configured;
        }
        return new Member(login, account, latecomer);
    }

    /** What is known about one user name and secret. */
    private static final class Account {
        final Set<Member> heldBack = new LinkedHashSet<>();
        final Set<Member> refused = new LinkedHashSet<>();
        int members;
        int loginsUnderWay;

        /** First refusals since the last accepted login that suggest a wrong secret. */
        int suspectRefusals;

        /** Those of them that came from devices which had accepted the secret before. */
        int revocations;

        Instant lastConfigured = Instant.MIN;
        Instant lastAccepted = Instant.MIN;
        Instant pauseStart = Instant.MIN;
        Duration pause = FIRST_PAUSE;

        boolean isProven(Instant now) {
            return revocations == 0 && now.isBefore(lastAccepted.plus(PROOF_LIFETIME));
        }
    }

    /** One connection's place among those that share its login. */
    final class Member {
        private final String login;
        private final Account account;
        private boolean triesAtOnce;
        private boolean wasAccepted;
        private boolean underWay;

        private Member(String login, Account account, boolean triesAtOnce) {
            this.login = login;
            this.account = account;
            this.triesAtOnce = triesAtOnce;
        }

        /** Says whether there is no point in connecting now. */
        boolean mustWait(Instant now) {
            synchronized (LoginThrottle.this) {
                return isInLine() && !hasTurn(now);
            }
        }

        /** Asks to offer the secret. After {@code PROCEED}, the caller must report an outcome or {@link #abandon}. */
        Decision begin(Instant now) {
            synchronized (LoginThrottle.this) {
                if (isInLine()) {
                    if (!hasTurn(now)) {
                        return Decision.WAIT;
                    }
                    account.pauseStart = now;
                } else if (!triesAtOnce
                        && !account.isProven(now)
                        && refusalsThatCount() + account.loginsUnderWay >= MAX_UNPROVEN_LOGINS) {
                    return Decision.AWAIT_OTHERS;
                }
                underWay = true;
                account.loginsUnderWay++;
                return Decision.PROCEED;
            }
        }

        void accepted(Instant now) {
            synchronized (LoginThrottle.this) {
                abandon();
                wasAccepted = true;
                triesAtOnce = false;
                account.lastAccepted = now;
                account.suspectRefusals = 0;
                account.revocations = 0;
                account.heldBack.clear();
                if (account.refused.contains(this)) {
                    account.refused.clear();
                }
            }
        }

        void refused(Instant now) {
            synchronized (LoginThrottle.this) {
                abandon();
                if (account.refused.remove(this)) {
                    Duration doubled = account.pause.multipliedBy(2);
                    account.pause = doubled.compareTo(MAX_PAUSE) < 0 ? doubled : MAX_PAUSE;
                } else {
                    account.pause = account.refused.isEmpty() ? FIRST_PAUSE : account.pause;
                    account.revocations += wasAccepted ? 1 : 0;
                    account.suspectRefusals += account.isProven(now) ? 0 : 1;
                }
                account.pauseStart = now;
                account.heldBack.remove(this);
                account.refused.add(this);
                wasAccepted = false;
                triesAtOnce = false;
            }
        }

        /** Ends a login that was under way without a verdict from the device. It does nothing if there is none. */
        void abandon() {
            synchronized (LoginThrottle.this) {
                account.loginsUnderWay -= underWay ? 1 : 0;
                underWay = false;
            }
        }

        /** The last call. */
        void leave() {
            synchronized (LoginThrottle.this) {
                abandon();
                account.heldBack.remove(this);
                account.refused.remove(this);
                if (--account.members == 0) {
                    accounts.remove(login);
                }
            }
        }

        private int refusalsThatCount() {
            return wasAccepted ? account.revocations : account.suspectRefusals;
        }

        /** Says whether this connection has to wait for a turn, and puts it in line if it is not there yet. */
        private boolean isInLine() {
            if (account.refused.contains(this)) {
                return true;
            }
            if (triesAtOnce || refusalsThatCount() < MAX_UNPROVEN_LOGINS) {
                return false;
            }
            account.heldBack.add(this);
            return true;
        }

        private boolean hasTurn(Instant now) {
            Duration pause = account.refused.contains(this) ? account.pause : FIRST_PAUSE;
            Set<Member> line = account.heldBack.isEmpty() ? account.refused : account.heldBack;
            boolean first = line.iterator().next().equals(this);
            return !now.isBefore(account.pauseStart.plus(first ? pause : pause.plus(TURN_RESERVATION)));
        }
    }
}
