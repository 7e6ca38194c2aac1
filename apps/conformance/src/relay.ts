import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { WebSocket, WebSocketServer } from 'ws';
import { messageOf } from '#errors';
import { Reassembly, toNumber, wire } from '#protocol';

/** Answers with what the receiver gets in place of one message of the service. */
export type Tamper = (bytes: Uint8Array, message: wire.ServerMessage, link: RelayLink) => Uint8Array[];

/** Stands between a receiver and the service, to watch their sockets and to disturb them. */
export class Relay {
  readonly links: RelayLink[] = [];
  /** What the receiver did against the protocol. */
  readonly faults: string[] = [];
  tamper: Tamper | undefined;
  /** While false, connections are cut as they come. */
  reachable = true;
  readonly #server = new WebSocketServer({ host: '127.0.0.1', port: 0, path: '/v1/live' });

  private constructor(serviceUrl: string) {
    this.#server.on('connection', (receiver, { headers: { authorization } }) => {
      if (!this.reachable) return receiver.terminate();
      const headers = authorization ? { authorization } : {};
      const service = new WebSocket(`${serviceUrl.replace(/^http/, 'ws')}/v1/live`, { headers });
      this.links.push(new RelayLink(this, receiver, service));
    });
  }

  static async start(serviceUrl: string): Promise<Relay> {
    const relay = new Relay(serviceUrl);
    await once(relay.#server, 'listening');
    return relay;
  }

  get url(): string {
    return `http://127.0.0.1:${(this.#server.address() as AddressInfo).port}`;
  }

  /** The latest connection. */
  get link(): RelayLink {
    return this.links[this.links.length - 1];
  }

  close(): void {
    for (const link of this.links) link.cut();
    this.#server.close();
  }
}

/** One connection. The service is told only of its own messages, however many the receiver was given. */
export class RelayLink {
  hello: wire.Hello | undefined;
  /** The hashes of the assets that the service began to send. */
  readonly assets: string[] = [];
  /** How many steps held the whole scene. */
  wholeScenes = 0;
  acknowledged = 0;
  readonly #relay: Relay;
  readonly #receiver: WebSocket;
  readonly #service: WebSocket;
  readonly #reassembly = new Reassembly();
  /** For each message that the receiver was given, how many the service had sent by then. */
  readonly #counts: number[] = [];
  #fromService = 0;
  #withheld: Uint8Array[] | undefined;

  constructor(relay: Relay, receiver: WebSocket, service: WebSocket) {
    this.#relay = relay;
    this.#receiver = receiver;
    this.#service = service;
    receiver.pause();
    service.on('open', () => receiver.resume());
    receiver.on('message', (bytes: Buffer) => this.#fromReceiver(bytes));
    service.on('message', (bytes: Buffer) => (this.#withheld ? this.#withheld.push(bytes) : this.#pass(bytes)));
    receiver.on('close', () => service.terminate());
    service.on('close', () => {
      receiver.resume();
      receiver.close();
    });
    for (const socket of [receiver, service]) socket.on('error', () => undefined);
  }

  get open(): boolean {
    return this.#receiver.readyState === WebSocket.OPEN;
  }

  get delivered(): number {
    return this.#counts.length;
  }

  /** Gives the receiver a message that the service did not send. */
  inject(message: Uint8Array): void {
    this.#counts.push(this.#fromService);
    this.#receiver.send(message);
  }

  /** Holds back what the service sends, until `flow`. */
  stall(): void {
    this.#withheld ??= [];
  }

  flow(): void {
    const withheld = this.#withheld ?? [];
    this.#withheld = undefined;
    for (const bytes of withheld) this.#pass(bytes);
  }

  /** Closes the connection behind what has been sent. */
  close(): void {
    this.#receiver.close();
  }

  /** Drops the connection with no closing handshake. */
  cut(): void {
    this.#receiver.terminate();
    this.#service.terminate();
  }

  #pass(bytes: Uint8Array): void {
    if (!this.open) return;
    const message = wire.ServerMessage.decode(bytes);
    const whole = message.fragment && this.#reassembly.add(message.fragment as wire.Fragment);
    const { edits, asset } = whole ? wire.ServerMessage.decode(whole) : message;
    if (edits?.allInvalidated) this.wholeScenes++;
    if (asset && !asset.offset) this.assets.push(asset.hash ?? '');
    this.#fromService++;
    for (const each of this.#relay.tamper?.(bytes, message, this) ?? [bytes]) this.inject(each);
  }

  #fromReceiver(bytes: Uint8Array): void {
    try {
      const { hello, ack } = wire.ClientMessage.decode(bytes);
      this.hello ??= hello as wire.Hello;
      this.#service.send(ack ? this.#recount(toNumber(ack.messages ?? 0)) : bytes);
    } catch (error) {
      this.#relay.faults.push(`the receiver sent a bad message: ${messageOf(error)}`);
    }
  }

  #recount(messages: number): Uint8Array {
    if (messages > this.delivered) throw new Error(`it acknowledges ${messages} of ${this.delivered} messages`);
    this.acknowledged = messages;
    return wire.ClientMessage.encode({ ack: { messages: this.#counts[messages - 1] ?? 0 } }).finish();
  }
}
