import { defineConfig } from "vite";

export default defineConfig({
  build: {
    chunkSizeWarningLimit: 1000,
    license: { fileName: "licenses.md" },
    reportCompressedSize: false,
    rolldownOptions: {
      // The libraries' "use client" means nothing where no server renders.
      onLog: (level, log, report) => log.code === "MODULE_LEVEL_DIRECTIVE" || report(level, log),
    },
  },
});
