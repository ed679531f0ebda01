import { execSync } from "node:child_process";

const chromium =
  process.env.CHROMIUM ?? execSync("command -v chromium || command -v chromium-browser").toString().trim();

export default {
  outputDir: "../../target/page-tests",
  workers: 2,
  // These only keep a broken test from hanging.
  timeout: 120_000,
  expect: { timeout: 30_000 },
  use: {
    viewport: { width: 1400, height: 900 },
    launchOptions: { executablePath: chromium, args: ["--disable-background-networking"] },
  },
};
