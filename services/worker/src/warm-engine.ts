import { createHash } from "node:crypto";
import { serialize } from "node:v8";
import { Engine, type Operation, operation } from "@framefarm/core";
import type { TaskHandle } from "@framefarm/native";

/** Four pictures of 4K, or sixteen of 1080p. */
const KEPT_PIXELS = 2 ** 25;
const KEPT_PICTURES = 32;
const KEPT_DECODERS = 4;
const SAME = operation("view", () => ({ planes: [], whole: true }));

interface Decoder {
  readonly operation: Operation;
  readonly digest: string;
  readonly pixels: number;
}

interface Decoded {
  readonly decoder: Decoder;
  readonly n: number;
  readonly task: TaskHandle;
}

/**
 * Serves one script after another. A source that the next script opens alike gets the decoder of the last, with its
 * newest pictures: to show a frame again, it would have to start from the keyframe before it.
 */
export class WarmEngine extends Engine {
  /** By the operations of the present script. */
  private readonly taken = new Map<Operation, Decoder>();
  /** These two are newest first. */
  private spare: Decoder[] = [];
  private decoded: Decoded[] = [];

  /** Between scripts. If it returns false it has closed, as the last script has left state in it. */
  renew(): boolean {
    if (this.afterTurn.size > 0) {
      this.close();
      return false;
    }
    this.spare = [...this.taken.values(), ...this.spare].slice(0, KEPT_DECODERS);
    this.taken.clear();
    this.dropKernelsBut(new Set(this.spare.map((decoder) => decoder.operation)));
    return true;
  }

  override submit(planned: Operation, argument: number, inputs: readonly TaskHandle[]): TaskHandle {
    if (planned.kernel !== "decodeVideo") return super.submit(planned, argument, inputs);
    const decoder = this.decoderFor(planned);
    const wanted = this.decoded.find((kept) => kept.decoder === decoder && kept.n === argument) ?? {
      decoder,
      n: argument,
      task: super.submit(decoder.operation, argument, inputs),
    };
    let pixels = 0;
    this.decoded = [...new Set([wanted, ...this.decoded])].filter((kept, i) => {
      pixels += kept.decoder.pixels;
      const stays = i === 0 || (i < KEPT_PICTURES && pixels <= KEPT_PIXELS);
      if (!stays) this.executor.release(kept.task);
      return stays;
    });
    // The caller releases its handle.
    return super.submit(SAME, 0, [wanted.task]);
  }

  private decoderFor(planned: Operation): Decoder {
    let decoder = this.taken.get(planned);
    if (decoder) return decoder;
    const params = planned.params();
    const digest = createHash("sha256").update(serialize(params)).digest("hex");
    const pixels = "width" in params && "height" in params ? Number(params.width) * Number(params.height) : KEPT_PIXELS;
    decoder = this.spare.find((spare) => spare.digest === digest) ?? { operation: planned, digest, pixels };
    this.spare = this.spare.filter((spare) => spare !== decoder);
    this.taken.set(planned, decoder);
    return decoder;
  }
}
