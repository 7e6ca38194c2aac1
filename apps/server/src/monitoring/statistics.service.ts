import { Injectable } from '@nestjs/common';
import type { SpaceStatistics } from '#client';
import { translatorFor } from '#translators';
import { ReadsService } from '../spaces/reads.service.js';
import type { Share } from '../spaces/shares.js';
import type { SpaceHost } from '../spaces/space-host.js';

export interface TargetChoice {
  target?: string;
  unit?: string;
}

@Injectable()
export class StatisticsService {
  constructor(private readonly reads: ReadsService) {}

  json(space: string, choice: TargetChoice): Promise<SpaceStatistics> {
    return this.#look(space, choice, (shares, { revision, drawing }) => ({
      space,
      revision,
      assetCount: drawing.assets.size,
      animating: drawing.space.animating,
      ...shares[0].connection.stats.toJSON(),
      targets: shares.map(({ target, translator, connection, transmitter }) => ({
        target,
        unit: translator.unit,
        ...connection.stats.toJSON(),
        renderers: transmitter.statistics(),
      })),
    }));
  }

  text(space: string, choice: TargetChoice): Promise<string> {
    return this.#look(space, choice, (shares, { revision }) => {
      const lines = [`space ${space}, revision ${revision}`];
      for (const { target, translator, connection, transmitter } of shares) {
        lines.push(`LiveStatistics for ${target} (${translator.unit})`);
        connection.stats.appendDumpData(lines);
        for (const { client, lagSteps, lagMs, editBytes, assetBytes } of transmitter.statistics()) {
          const bytes = `${editBytes} bytes of edits, ${assetBytes} of assets`;
          lines.push(`    renderer ${JSON.stringify(client)}: lag ${lagSteps} steps, ${lagMs} ms; ${bytes}`);
        }
      }
      return `${lines.join('\n')}\n`;
    });
  }

  /** The chosen target comes first. When none is chosen and none is in use, that is `source`. */
  #look<T>(
    space: string,
    { target, unit }: TargetChoice,
    describe: (shares: Share[], host: SpaceHost) => T,
  ): Promise<T> {
    return this.reads.look(space, async (_, host) => {
      const inUse = host.shares.all();
      const name = target ?? 'source';
      const first = (target ?? unit ?? inUse.length === 0) ? [await host.share(name, translatorFor(name, unit))] : [];
      const shares = [...new Set([...first, ...host.shares.all()])];
      for (const share of shares) share.flush();
      return describe(shares, host);
    });
  }
}
