import { randomInt } from "node:crypto";
import type { ChannelOptions } from "@grpc/grpc-js";

/** A name with several addresses: each agent tries them in an order of its own, over a connection of its own. */
export const SPREAD: ChannelOptions = {
  "grpc.service_config": JSON.stringify({ loadBalancingConfig: [{ pick_first: { shuffleAddressList: true } }] }),
  "grpc.use_local_subchannel_pool": 1,
  // A rollout replaces every address. The default, 30 s, would outlast a lease.
  "grpc.dns_min_time_between_resolutions_ms": 1000,
};

/** The API's replicas. An agent keeps to one, chosen at random, until a call to it fails. */
export class Replicas<Client extends { close(): void }> {
  private readonly clients: Client[];
  private chosen: Client;

  /** `addresses` has commas between them. A client connects only when it is first called. */
  constructor(addresses: string, open: (address: string) => Client) {
    const [first = "", ...others] = addresses.split(",").map((address) => address.trim());
    const client = open(first);
    this.clients = [client, ...others.map(open)];
    this.chosen = this.clients[randomInt(this.clients.length)] ?? client;
  }

  get current(): Client {
    return this.chosen;
  }

  /** Moves on to the next, once for all the calls that fail together. */
  failed(client: Client): void {
    if (client === this.chosen)
      this.chosen = this.clients[(this.clients.indexOf(client) + 1) % this.clients.length] ?? client;
  }

  close(): void {
    for (const client of this.clients) client.close();
  }
}
