import type { LimitSettings, rpc } from "@framefarm/contracts";
import { Refusal, Unavailable } from "../refusal.ts";
import type { Exchange } from "./exchange.ts";

const RETRY_MILLISECONDS = { noWorker: 5000, failure: 1000 };

/** Has an order carried out by the owner's worker, in a limited time. */
export class Previewer {
  constructor(
    private readonly exchange: Exchange,
    private readonly limits: LimitSettings,
  ) {}

  /** Throws a 422 for what the script is to blame for, and otherwise Unavailable. */
  async show(
    order: rpc.PreviewOrder & { script: rpc.Script },
    needs: readonly string[],
    signal?: AbortSignal,
  ): Promise<rpc.PreviewResult> {
    const { lanes } = this.exchange;
    const text = order.script.text.toLowerCase();
    const named = (await lanes.filters())
      .flatMap(({ name, aliases }) => [name, ...aliases].map((word) => word.toLowerCase()))
      .filter((name) => text.includes(name));
    const lane = await lanes.choose(order.script.ownerScope, needs, named);
    if (!lane) {
      const which = needs.length > 0 ? ` with ${needs.join(" and ")}` : "";
      throw new Unavailable(`no worker${which} is running; start one, or wait for one`, RETRY_MILLISECONDS.noWorker);
    }

    const seconds = this.limits.FRAMEFARM_PREVIEW_SECONDS;
    const stop = new AbortController();
    const withdraw = (): void => stop.abort(signal?.reason);
    const timer = setTimeout(
      () => stop.abort(new Refusal(422, `the script takes more than ${seconds} s`)),
      seconds * 1000,
    );
    if (signal?.aborted) withdraw();
    signal?.addEventListener("abort", withdraw);
    const result = await this.exchange.ask(lane, order, stop.signal).finally(() => clearTimeout(timer));
    const { failure } = result;
    if (!failure) return result;
    if (failure.permanent || failure.memoryMb !== undefined) throw new Refusal(422, failure.message, failure.location);
    throw new Unavailable(failure.message, RETRY_MILLISECONDS.failure);
  }
}
