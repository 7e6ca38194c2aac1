import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { expect, it } from 'vitest';
import { runDemo } from '#demo';
import { useBrowser } from '../support/browser.js';
import { describeNeeding, ROOT } from '../support/needs.js';
import { startService } from '../support/service.js';

// It takes long without a GPU, so it runs only on request: SCREENSHOT=1 npx vitest run test/viewer/screenshot
describeNeeding(['chromium'], "the README's picture", () => {
  const open = useBrowser();

  it.runIf(process.env.SCREENSHOT)('is written to docs/images/viewer.png', { timeout: 300_000 }, async () => {
    const service = await startService();
    const { url } = service;
    await (await runDemo({ url })).stop();
    for (const [target, client] of [
      ['unreal', 'SDK'],
      ['blender', 'SDK'],
    ])
      service.renderer({ space: 'demo', target, client });
    const viewer = await open(url, { viewport: { width: 1440, height: 860 }, colorScheme: 'dark' });
    const { page } = viewer;
    await page.getByRole('treeitem', { name: 'Lounge' }).click();
    await page.getByRole('treeitem', { name: 'Sofa' }).click();
    await viewer.shows(1);

    // Some traffic for the charts.
    const drag = await service.producer({ space: 'demo', source: 'office' }).drag(['pouf-2']);
    for (let second = 0; second < 24; second++) {
      for (let frame = 0; frame < 20 + 14 * Math.sin(second); frame++)
        drag.frame([{ id: 'pouf-2', pos: [5.15, -3 - frame / 1e5, 0] }]);
      await page.waitForResponse(/statistics/);
    }
    const picture = PNG.sync.read(await page.screenshot());
    // Six bits for each channel look the same, and nearly halve the file.
    picture.data.forEach((value, at) => (picture.data[at] = Math.min(255, Math.round(value / 4) * 4)));
    const file = PNG.sync.write(picture, { colorType: 2, deflateStrategy: 0, filterType: 0 });
    writeFileSync(join(ROOT, 'docs/images/viewer.png'), file);
    expect(file.length).toBeLessThan(400_000);
  });
});
