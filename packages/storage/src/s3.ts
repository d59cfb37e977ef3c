import { Readable } from "node:stream";
import {
  BucketAlreadyOwnedByYou,
  CreateBucketCommand,
  DeleteObjectCommand,
  GetObjectCommand,
  HeadBucketCommand,
  HeadObjectCommand,
  NoSuchKey,
  NotFound,
  paginateListObjectsV2,
  S3Client,
} from "@aws-sdk/client-s3";
import { Upload } from "@aws-sdk/lib-storage";
import { type ByteRange, type ListedObject, MissingObject, type Patience, type Storage } from "./storage.ts";

/** S3 allows 10,000 parts, so objects may reach 625 GiB. */
const PART_BYTES = 64 * 2 ** 20;

export class S3Storage implements Storage {
  private readonly client: S3Client;

  constructor(
    private readonly bucket: string,
    private readonly prefix: string,
    environment: Readonly<Record<string, string | undefined>>,
    readonly patience?: Patience,
  ) {
    const endpoint = environment.AWS_ENDPOINT_URL_S3 || environment.AWS_ENDPOINT_URL || undefined;
    const { AWS_ACCESS_KEY_ID: accessKeyId, AWS_SECRET_ACCESS_KEY: secretAccessKey } = environment;
    this.client = new S3Client({
      endpoint,
      region: environment.AWS_REGION || "us-east-1",
      // Without keys the SDK looks for a role, as on Kubernetes.
      credentials:
        accessKeyId && secretAccessKey
          ? { accessKeyId, secretAccessKey, sessionToken: environment.AWS_SESSION_TOKEN }
          : undefined,
      // Other S3 servers have no host name for each bucket, and refuse the newer checksums.
      forcePathStyle: endpoint !== undefined,
      requestChecksumCalculation: "WHEN_REQUIRED",
      responseChecksumValidation: "WHEN_REQUIRED",
      requestHandler: { connectionTimeout: 10_000, socketTimeout: 120_000 },
    });
  }

  private at(key: string): { Bucket: string; Key: string } {
    return { Bucket: this.bucket, Key: this.prefix + key };
  }

  async put(key: string, body: Readable): Promise<void> {
    await new Upload({
      client: this.client,
      params: { ...this.at(key), Body: body },
      partSize: PART_BYTES,
      queueSize: 2,
    }).done();
  }

  async get(key: string, range?: ByteRange): Promise<Readable> {
    const command = new GetObjectCommand({ ...this.at(key), Range: range && `bytes=${range.start}-${range.end - 1}` });
    const { Body } = await this.client.send(command).catch((error: unknown) => {
      throw error instanceof NoSuchKey ? new MissingObject(key) : error;
    });
    if (!(Body instanceof Readable)) throw new Error(`S3 sent no body for ${key}`);
    return Body;
  }

  async size(key: string): Promise<number | undefined> {
    try {
      return (await this.client.send(new HeadObjectCommand(this.at(key)))).ContentLength;
    } catch (error) {
      if (error instanceof NotFound) return undefined;
      throw error;
    }
  }

  async *list(prefix: string): AsyncGenerator<ListedObject> {
    const pages = paginateListObjectsV2({ client: this.client }, { Bucket: this.bucket, Prefix: this.prefix + prefix });
    for await (const { Contents = [] } of pages) {
      for (const { Key, LastModified } of Contents) {
        if (Key && LastModified) yield { key: Key.slice(this.prefix.length), modifiedAt: LastModified };
      }
    }
  }

  async delete(key: string): Promise<void> {
    await this.client.send(new DeleteObjectCommand(this.at(key)));
  }

  async deleteAll(prefix: string): Promise<void> {
    const { client, bucket: Bucket } = this;
    for await (const { Contents = [] } of paginateListObjectsV2(
      { client, pageSize: 50 },
      { Bucket, Prefix: this.prefix + prefix },
    )) {
      // One by one, because servers disagree on the checksum that a bulk delete must carry.
      await Promise.all(Contents.map(({ Key }) => client.send(new DeleteObjectCommand({ Bucket, Key }))));
    }
  }

  async createBucket(): Promise<void> {
    const named = { Bucket: this.bucket };
    try {
      // Asked first, as keys that may use a bucket often may not create one.
      await this.client.send(new HeadBucketCommand(named));
    } catch (error) {
      if (!(error instanceof NotFound)) throw error;
      await this.client.send(new CreateBucketCommand(named)).catch((refusal: unknown) => {
        if (!(refusal instanceof BucketAlreadyOwnedByYou)) throw refusal;
      });
    }
  }

  async check(): Promise<void> {
    await this.client.send(new HeadBucketCommand({ Bucket: this.bucket })).catch((error: unknown) => {
      const reason = error instanceof NotFound ? "it does not exist" : `check the endpoint and the keys (${error})`;
      throw new Error(`the bucket ${this.bucket} cannot be used: ${reason}`, { cause: error });
    });
  }

  localPath(): undefined {
    return undefined;
  }

  close(): void {
    this.client.destroy();
  }
}
