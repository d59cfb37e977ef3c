import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["{packages,services}/*/src/**/*.test.ts", "tests/**/*.test.ts"],
    globalSetup: ["tests/support/run-folder.ts"],
    setupFiles: ["tests/support/setup.ts"],
    testTimeout: 90_000,
    hookTimeout: 180_000,
    // One more than two cores, as farm tests spend much of their time waiting.
    maxWorkers: 3,
    // Built packages are loaded by Node, as users load them.
    server: { deps: { external: [/\/dist\//] } },
  },
});
