import { expect, it } from 'vitest';
import { showroom } from '../review/showroom.js';
import { useBrowser } from '../support/browser.js';
import { describeNeeding } from '../support/needs.js';
import { startService } from '../support/service.js';

describeNeeding(['chromium'], 'analytics in the viewer', () => {
  const open = useBrowser();

  it("counts buttons and panels without their labels, and shows an owner's events", async () => {
    const { client, url } = await startService();
    await client.put('office', { ...showroom(), presets: { anna: { label: 'anna', values: { fabric: 'blue' } } } });
    for (const width of [1.2, 1.6])
      await client.analytics('fika').logNumericEvent('resize', '<b>table</b>', width, 'length');
    const { page, panel, shows } = await open(url, { viewport: { width: 1000, height: 640 } });
    await shows(1);
    await page.getByRole('button', { name: 'anna' }).click();
    await panel('Statistics').locator('summary').click();
    await panel('Analytics').locator('summary').click();

    const rows = () => panel('Analytics').getByRole('listitem').allTextContents();
    await expect
      .poll(rows)
      .toEqual([
        'snapper2snapper_insert',
        'presets/button1button_press',
        'statistics1panel_hide',
        'analytics1panel_show',
      ]);
    if (process.env.SHOT) await page.screenshot({ path: process.env.SHOT });
    await page.getByLabel('Owner').fill('fika');
    await page.keyboard.press('Enter');
    await expect.poll(rows).toEqual(['<b>table</b>2resize, mean 1.4 m']);
  });
});
