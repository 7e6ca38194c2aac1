import type { Report } from '../figures.js';

const RECEIVERS = { unreal: 2, unity: 2, usd: 50 };

export async function measure(report: Report) {
  for (const [name, atMost] of Object.entries(RECEIVERS)) {
    const value = await (await import(`../receivers/${name}.js`)).measure();
    report({ key: `${name}ApplyMovesMs`, value, atMost, detail: '1,000 moves in a scene of 100,000' });
  }
}
