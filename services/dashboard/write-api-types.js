// Writes the client's types from the API's OpenAPI document. The generator needs the compiler API of TypeScript 5,
// which is why this package has that version beside the project's.

import { mkdir, writeFile } from "node:fs/promises";
import { openApiDocument } from "@framefarm/api/openapi";
import openapiTypes, { astToString } from "openapi-typescript";

// Else a field with a default would be required in requests.
const types = await openapiTypes(JSON.stringify(await openApiDocument()), { defaultNonNullable: false });
await mkdir("src/generated", { recursive: true });
await writeFile("src/generated/openapi.ts", astToString(types));
