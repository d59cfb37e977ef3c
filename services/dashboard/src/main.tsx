import "@mantine/core/styles.css";
import "./shell/theme.css";
import { MantineProvider } from "@mantine/core";
import { createRoot } from "react-dom/client";
import { takeLinkedToken } from "./api/token.ts";
import { App } from "./app.tsx";
import { CSP_NONCE } from "./shell/nonce.ts";
import { theme, themeVariables } from "./shell/theme.ts";

// The scroll lock of dialogs reads its nonce from this global.
Object.assign(globalThis, { __webpack_nonce__: CSP_NONCE });
takeLinkedToken();
addEventListener("hashchange", takeLinkedToken);

createRoot(document.getElementById("root") ?? document.body).render(
  <MantineProvider
    theme={theme}
    cssVariablesResolver={themeVariables}
    defaultColorScheme="auto"
    getStyleNonce={() => CSP_NONCE}
  >
    <App />
  </MantineProvider>,
);
