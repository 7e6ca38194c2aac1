import { SceneshareError, within } from '#errors';
import { toNumber, wire } from '#protocol';
import { translatorFor } from '#translators';
import { RendererLink } from '#transmitters';
import type { SpaceHost } from '../spaces/space-host.js';
import type { Incoming, Role, Session } from './session.js';

const LONGEST_LABEL = 100;

/** A socket that follows a space. */
export class RendererRole implements Role {
  /** Long, because an editor that is compiling shaders answers nothing, and costs nothing meanwhile. */
  readonly patience = 24;
  readonly #link: RendererLink;

  private constructor(link: RendererLink) {
    this.#link = link;
  }

  static join(session: Session, hello: wire.Hello, host: SpaceHost): Promise<RendererRole> {
    const { resume, have, windowBytes } = hello;
    const target = hello.target || 'source';
    const translator = within('hello', () => translatorFor(target, hello.unit));
    const link = new RendererLink(session.socket, {
      client: hello.client.slice(0, LONGEST_LABEL),
      windowBytes,
      have,
      resume: resume ? { epoch: resume.epoch ?? '', sequence: toNumber(resume.sequence ?? 0) } : undefined,
    });
    return host.inTurn(async () => {
      const { transmitter, metersPerUnit } = await host.share(target, translator);
      session.sendControl = (bytes) => link.sendControl(bytes);
      session.welcome({ target, unit: translator.unit, metersPerUnit, windowBytes: link.windowBytes });
      transmitter.attach(link);
      session.onEnd(() => transmitter.detach(link));
      // A drag may have moved on since the share was flushed, while it had no renderer to flush for.
      host.flush();
      return new RendererRole(link);
    });
  }

  receive(message: Incoming): void {
    if (!(message instanceof wire.ClientMessage))
      throw new SceneshareError('forbidden', 'a renderer cannot write; greet as a producer');
    if (message.ack) this.#link.acknowledge(toNumber(message.ack.messages ?? 0));
    else if (message.drop) this.#link.drop(message.drop.hashes ?? []);
  }

  async settled(): Promise<void> {}
}
