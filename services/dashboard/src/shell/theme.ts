import { type CSSVariablesResolver, createTheme } from "@mantine/core";

export const FONT = '-apple-system, BlinkMacSystemFont, "Segoe UI", Inter, Roboto, "Liberation Sans", sans-serif';

export const theme = createTheme({
  fontFamily: FONT,
  fontFamilyMonospace: 'ui-monospace, "SF Mono", Menlo, Consolas, "DejaVu Sans Mono", monospace',
  fontSizes: { xs: "0.75rem", sm: "0.8125rem", md: "0.875rem", lg: "1rem", xl: "1.25rem" },
  headings: {
    fontWeight: "600",
    sizes: { h1: { fontSize: "1.25rem" }, h2: { fontSize: "0.875rem" }, h3: { fontSize: "0.8125rem" } },
  },
  primaryColor: "indigo",
  primaryShade: { light: 8, dark: 7 },
  defaultRadius: 6,
  respectReducedMotion: true,
  cursorType: "pointer",
  colors: {
    dark: [
      "#dfe2e8",
      "#bcc1cb",
      "#9aa1ae",
      "#6b7280",
      "#333842",
      "#2a2e37",
      "#21242b",
      "#181a20",
      "#111318",
      "#0b0c10",
    ],
  },
  components: {
    Button: { defaultProps: { size: "xs", fz: "sm" } },
    Table: { defaultProps: { fz: "sm", verticalSpacing: 6, horizontalSpacing: "sm" } },
    Modal: { defaultProps: { centered: true, closeButtonProps: { "aria-label": "Close" } } },
  },
});

/** Mantine's own quiet colours fall short of a contrast of 4.5 to 1. */
export const themeVariables: CSSVariablesResolver = () => {
  const both = {
    "--mantine-color-text": "var(--ff-text)",
    "--mantine-color-dimmed": "var(--ff-dimmed)",
    "--mantine-color-placeholder": "var(--ff-dimmed)",
    "--mantine-color-error": "var(--ff-failed)",
    "--mantine-color-anchor": "var(--ff-accent)",
    "--mantine-color-red-filled": "#c92a2a",
    "--mantine-color-red-filled-hover": "#b02525",
    "--mantine-color-red-light-color": "var(--ff-failed)",
  };
  return { variables: {}, light: both, dark: both };
};
