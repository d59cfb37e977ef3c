import { fileURLToPath } from "node:url";

/** The program that confines a render process; launcher/main.cc gives its arguments. */
export const LAUNCHER: string = fileURLToPath(new URL("../build/Release/framefarm-launcher", import.meta.url));
