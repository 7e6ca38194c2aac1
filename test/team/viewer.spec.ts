import { expect, it } from 'vitest';
import { useBrowser } from '../support/browser.js';
import { describeNeeding } from '../support/needs.js';
import { startService } from '../support/service.js';
import { CUBE, frontCamera, PAINTS } from '../viewer/scenes.js';

const cabinet = (id: string, x: number, section: string) => ({
  id,
  section,
  pos: [x, 0, 0],
  model: [{ mesh: 'cube', material: 'red' }],
  props: { width: 1, open: false },
  propDefs: { open: { exempt: true } },
});

describeNeeding(['chromium'], 'the viewer', () => {
  const open = useBrowser();

  it('disables the controls of what is read-only, but not exempt props, selection or navigation', async () => {
    const { client, url } = await startService();
    await client.put('s', {
      meshes: { cube: CUBE },
      materials: PAINTS,
      snappers: [frontCamera(8), cabinet('Left', -2, 'east'), cabinet('Right', 2, 'west')],
      presets: { wide: { label: 'Wide', values: { width: 2 } } },
    });
    const viewer = await open(url, { viewport: { width: 1000, height: 480 } });
    const { page } = viewer;
    const properties = viewer.panel('Properties');
    const enabled = () =>
      Promise.all(['X', 'width', 'open'].map((name) => properties.getByLabel(name, { exact: true }).isEnabled()));
    const select = async (x: number, name: string) => {
      await page.mouse.click(...(await viewer.pointAt({ x, y: 0.5 })));
      await properties.getByRole('heading').getByText(name).waitFor();
    };
    /** The handle of the Z axis is the only blue in the scene. */
    const hasGizmo = async () => (await viewer.picture()).find((red, _, blue) => blue > 200 && red < 110).share > 0;
    await page.getByLabel('Camera').selectOption('Front');
    await viewer.shows(1);
    await viewer.picture();
    await select(0.25, 'Left');
    await expect.poll(hasGizmo).toBe(true);

    const lease = await client.lease('s', 'east', { holder: '<b>Ann</b>', seconds: 600 });
    await properties.getByText('Read-only: <b>Ann</b> is editing section east.').waitFor();
    expect(await enabled()).toEqual([false, false, true]);
    await expect.poll(hasGizmo).toBe(false);
    await properties.getByLabel('open').click();
    await expect
      .poll(async () => (await client.snapshot('s')).snappers?.find(({ id }) => id === 'Left')?.props?.open)
      .toBe(true);
    await select(0.75, 'Right');
    expect(await enabled()).toEqual([true, true, true]);

    await lease.release();
    await client.setReadOnly('s', true);
    await page.getByRole('status', { name: 'Connection' }).getByText('Read only').waitFor();
    expect(await enabled()).toEqual([false, false, true]);
    expect(await page.getByRole('button', { name: 'Wide' }).isEnabled()).toBe(false);
    await select(0.25, 'Left');
    const before = await viewer.picture();
    await page.mouse.wheel(0, 600);
    await expect.poll(async () => (await viewer.picture()).differenceFrom(before).share).toBeGreaterThan(0.005);

    await client.setReadOnly('s', false);
    await expect.poll(enabled).toEqual([true, true, true]);
  });
});
