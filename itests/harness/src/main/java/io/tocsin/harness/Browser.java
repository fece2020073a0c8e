package io.tocsin.harness;

import java.io.File;
import java.util.Objects;
import java.util.stream.Stream;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;

/**
 * A headless Chromium with a fresh profile, which can reach only loopback. It needs {@code chromium} and {@code
 * chromedriver} on the PATH, so a test that uses it has {@code @Tag("interop")}.
 */
public final class Browser implements AutoCloseable {
    private final ChromeDriver driver;

    public Browser() {
        // With both paths given, Selenium does not run its manager, which would download a browser.
        ChromeOptions options = new ChromeOptions()
                .setBinary(find("chromium"))
                .addArguments(
                        "--headless",
                        "--disable-gpu",
                        "--disable-quic",
                        "--disable-dev-shm-usage",
                        "--no-first-run",
                        "--no-proxy-server",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--disable-sync",
                        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE " + Karaf.HOST);
        if (System.getProperty("user.name").equals("root")) {
            // Chromium's sandbox does not start for root.
            options.addArguments("--no-sandbox");
        }
        driver = new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(find("chromedriver"))
                        .usingPort(Ports.free())
                        .build(),
                options);
        driver.manage().timeouts().scriptTimeout(Wait.TIMEOUT);
    }

    public ChromeDriver driver() {
        return driver;
    }

    /** Runs a script in the current page, and returns its result as text. A promise is awaited. */
    public String run(String script, Object... arguments) {
        return String.valueOf(driver.executeScript(script, arguments));
    }

    @Override
    public void close() {
        driver.quit();
    }

    private static File find(String program) {
        return Stream.of(Objects.requireNonNullElse(System.getenv("PATH"), "").split(File.pathSeparator))
                .map(folder -> new File(folder, program))
                .filter(File::canExecute)
                .findFirst()
                .orElseThrow(() -> new IllegalStateException(
                        program + " is not on the PATH; Debian has it in chromium and chromium-driver"));
    }
}
