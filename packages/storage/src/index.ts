import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { FolderStorage } from "./folder.ts";
import type { Patience, Storage } from "./storage.ts";

export * from "./metered.ts";
export * from "./outage.ts";
export * from "./storage.ts";
export * from "./transfer.ts";

/** `url` is `s3://BUCKET/PREFIX`, a `file:` URL or a path. For S3, `environment` holds the usual AWS_ variables. */
export async function openStorage(
  url: string,
  environment: Readonly<Record<string, string | undefined>>,
  patience?: Patience,
): Promise<Storage> {
  const [, bucket, prefix = ""] = /^s3:\/\/([^/]+)\/?(.*?)\/*$/.exec(url) ?? [];
  if (bucket) {
    // The SDK is slow to load, and a farm on a folder never needs it.
    const { S3Storage } = await import("./s3.ts");
    return new S3Storage(bucket, prefix && `${prefix}/`, environment, patience);
  }
  if (url.startsWith("file:")) return new FolderStorage(fileURLToPath(url), patience);
  if (/^\w+:\/\//.test(url)) throw new Error("STORAGE_URL must be a folder or s3://BUCKET/PREFIX");
  return new FolderStorage(resolve(url), patience);
}
