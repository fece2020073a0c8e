package io.tocsin.internal.text;

/** Patterns in which {@code *} stands for any run of characters, and nothing else is special. */
public final class GlobPatterns {
    private GlobPatterns() {}

    public static boolean isLiteral(String glob) {
        return glob.indexOf('*') < 0;
    }

    /** Matches each part between stars at its earliest place, so it never backtracks as a regular expression would. */
    public static boolean matches(String glob, String name) {
        int first = glob.indexOf('*');
        if (first < 0) {
            return glob.equals(name);
        }
        if (!name.regionMatches(0, glob, 0, first)) {
            return false;
        }
        int last = glob.lastIndexOf('*');
        int at = first;
        for (int star = first; star < last; ) {
            int next = glob.indexOf('*', star + 1);
            int found = name.indexOf(glob.substring(star + 1, next), at);
            if (found < 0) {
                return false;
            }
            at = found + next - star - 1;
            star = next;
        }
        int suffix = glob.length() - last - 1;
        return name.length() - suffix >= at && name.regionMatches(name.length() - suffix, glob, last + 1, suffix);
    }

    /** Returns whether some name matches both globs. */
    public static boolean overlap(String one, String other) {
        if (isLiteral(one) || isLiteral(other)) {
            return isLiteral(one) ? matches(other, one) : matches(one, other);
        }
        // Each has a star that can take in the middle of the other, so only their ends must agree.
        return (start(one).startsWith(start(other)) || start(other).startsWith(start(one)))
                && (end(one).endsWith(end(other)) || end(other).endsWith(end(one)));
    }

    private static String start(String glob) {
        return glob.substring(0, glob.indexOf('*'));
    }

    private static String end(String glob) {
        return glob.substring(glob.lastIndexOf('*') + 1);
    }
}
