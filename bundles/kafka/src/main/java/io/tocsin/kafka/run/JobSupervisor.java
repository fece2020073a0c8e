package io.tocsin.kafka.run;

import io.tocsin.api.Registration;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.ConfigProblems;
import io.tocsin.runtime.Deadlines;
import io.tocsin.runtime.Threads;
import java.io.IOException;
import java.time.Duration;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs the job of one configuration file on a thread of its own, starts it again after a failure, and lists
 * what is wrong with it.
 *
 * @param <S> the file's settings; equal ones do not restart the job
 */
public final class JobSupervisor<S> implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(JobSupervisor.class);
    private static final Duration RETRY_DELAY = Duration.ofSeconds(2);
    private static final Duration STOP_TIMEOUT = Duration.ofMinutes(1);

    private final ConfigProblems problems;
    private final Function<S, BackgroundJob> jobs;
    private @Nullable Running running;

    public JobSupervisor(ConfigProblems problems, Function<S, BackgroundJob> jobs) {
        this.problems = problems;
        this.jobs = jobs;
    }

    /** Starts the job for these settings in place of the running one, unless that has the same. */
    public synchronized void run(ConfigFile file, S settings) {
        if (running == null || !running.settings.equals(settings)) {
            close();
            running = new Running(file, settings);
        }
    }

    @Override
    public synchronized void close() {
        if (running != null) {
            running.stop();
        }
        running = null;
    }

    private final class Running {
        private final ConfigFile file;
        private final S settings;
        private final BackgroundJob job;
        private final JobContext jobContext = new JobContext(this::list);
        private final Thread thread;
        private String problem = "";
        private Registration listed = () -> {};

        Running(ConfigFile file, S settings) {
            this.file = file;
            this.settings = settings;
            job = jobs.apply(settings);
            thread = KafkaThreads.named(file.fileName(), this::work);
            thread.start();
        }

        private void work() {
            do {
                try {
                    job.run(jobContext);
                } catch (IOException | RuntimeException e) {
                    LOG.debug("The job of {} failed", file.fileName(), e);
                    list(job.describe(e));
                }
            } while (jobContext.rest(RETRY_DELAY));
            listed.close();
        }

        private void list(String now) {
            if (!now.equals(problem) && !jobContext.isOver()) {
                problem = now;
                listed.close();
                if (!now.isEmpty()) {
                    listed = problems.report(file.problem(now));
                }
            }
        }

        void stop() {
            job.beforeEnd();
            jobContext.end();
            Threads.stop(thread, Deadlines.after(STOP_TIMEOUT));
        }
    }
}
