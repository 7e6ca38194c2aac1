import { chromium, type Browser, type BrowserContextOptions, type Page } from 'playwright-core';
import { PNG } from 'pngjs';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { findProgram } from './needs.js';

const FLAGS = [
  '--use-angle=swiftshader',
  '--enable-unsafe-swiftshader',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

/** What a page has asked of WebGL, counted outside the viewer's own code. */
export interface GpuCounts {
  frames: number;
  draws: number;
  uploadedBytes: number;
  buffers: number;
  textures: number;
}

function countGpuCalls() {
  const counts = { frames: 0, draws: 0, uploadedBytes: 0, buffers: 0, textures: 0 };
  Object.assign(window, { gpuCounts: counts });
  const spy = (owner: object, name: string, note: (...args: never[]) => unknown) => {
    const original = Reflect.get(owner, name);
    Reflect.set(owner, name, function (this: unknown, ...args: never[]) {
      note(...args);
      return original.apply(this, args);
    });
  };
  const gl = WebGL2RenderingContext.prototype;
  for (const name of ['drawElements', 'drawArrays', 'drawElementsInstanced']) spy(gl, name, () => counts.draws++);
  spy(gl, 'bufferData', (_, data: Float32Array) => (counts.uploadedBytes += data.byteLength));
  spy(gl, 'bufferSubData', (_, _at, data: Float32Array, _from, length: number) => {
    counts.uploadedBytes += (length ?? data.length) * data.BYTES_PER_ELEMENT;
  });
  spy(gl, 'createBuffer', () => counts.buffers++);
  spy(gl, 'deleteBuffer', () => counts.buffers--);
  spy(gl, 'createTexture', () => counts.textures++);
  spy(gl, 'deleteTexture', () => counts.textures--);
  spy(gl, 'clear', () => counts.frames++);
}

/** The pixels of the scene. Places are shares of its width and height, from the top left. */
export class Picture {
  constructor(readonly png: PNG) {}

  at(x: number, y: number) {
    const { width, height, data } = this.png;
    const start = (Math.floor(y * height) * width + Math.floor(x * width)) * 4;
    return [...data.subarray(start, start + 3)];
  }

  /** The share of the picture that has a kind of colour, and where its middle is. */
  find(matches: (red: number, green: number, blue: number) => boolean) {
    const { data } = this.png;
    return this.#patch((at) => matches(data[at], data[at + 1], data[at + 2]));
  }

  /** The same for what differs visibly. */
  differenceFrom({ png }: Picture) {
    return this.#patch((at) =>
      [0, 1, 2].some((channel) => Math.abs(png.data[at + channel] - this.png.data[at + channel]) > 24),
    );
  }

  #patch(includes: (byte: number) => boolean) {
    const { width, height } = this.png;
    let [count, x, y] = [0, 0, 0];
    for (let i = 0; i < width * height; i++) {
      if (!includes(i * 4)) continue;
      count++;
      x += i % width;
      y += Math.floor(i / width);
    }
    return { share: count / width / height, x: x / count / width, y: y / count / height };
  }
}

export const isRed = (red: number, green: number, blue: number) => red > 110 && red > 2 * green && red > 2 * blue;
export const isGreen = (red: number, green: number, blue: number) => isRed(green, red, blue);
export const isBlue = (red: number, green: number, blue: number) => isRed(blue, red, green);

function drive(page: Page) {
  const canvas = page.locator('canvas');
  return {
    page,
    canvas,
    /** Waits until the canvas shows this revision or a later one, with every mesh and texture. */
    async shows(revision: number) {
      await page.waitForFunction((wanted) => {
        const { ariaBusy, dataset } = document.querySelector('canvas') ?? {};
        return ariaBusy === 'false' && Number(dataset?.revision) >= wanted;
      }, revision);
    },
    /** The scene alone, without what the page lays over it. */
    async picture() {
      const url = await canvas.evaluate(async (element: HTMLCanvasElement) => {
        await new Promise(requestAnimationFrame);
        return element.toDataURL();
      });
      return new Picture(PNG.sync.read(Buffer.from(url.split(',')[1], 'base64')));
    },
    /** The page's coordinates of a place in the picture. */
    async pointAt({ x, y }: { x: number; y: number }) {
      const box = (await canvas.boundingBox()) ?? { x: 0, y: 0, width: 0, height: 0 };
      return [box.x + x * box.width, box.y + y * box.height] as const;
    },
    gpu: () => page.evaluate(() => Reflect.get(window, 'gpuCounts') as GpuCounts),
    panel: (name: string) => page.getByRole('group', { name, exact: true }),
  };
}

export type Viewer = ReturnType<typeof drive>;

/** Lets `picture` read the canvas at any time, and not only while a frame is being drawn. */
function keepFrames() {
  const { getContext } = HTMLCanvasElement.prototype;
  HTMLCanvasElement.prototype.getContext = function (this: HTMLCanvasElement, type: string, options: object) {
    return getContext.call(this, type, { ...options, preserveDrawingBuffer: true });
  } as never;
}

/**
 * One Chromium for a suite that needs `chromium`. The answer opens the viewer in a page that closes with the test,
 * and fails the test if the page throws, logs an error, or asks any other server for anything.
 */
export function useBrowser() {
  let browser: Browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: findProgram('chromium'), args: FLAGS });
  });
  afterAll(() => browser.close());

  return async (url: string, options: BrowserContextOptions = {}): Promise<Viewer> => {
    const context = await browser.newContext({ viewport: { width: 900, height: 480 }, ...options });
    context.setDefaultTimeout(90_000);
    const page = await context.newPage();
    const faults: string[] = [];
    page.on('pageerror', (error) => faults.push(String(error.stack)));
    page.on('console', (message) => {
      // The browser logs every refused request and socket, which some tests bring about.
      const refusal = /Failed to load resource|WebSocket connection/.test(message.text());
      if (message.type() === 'error' && !refusal) faults.push(message.text());
    });
    page.on('request', (request) => {
      if (new URL(request.url()).origin !== new URL(url).origin) faults.push(`asked for ${request.url()}`);
    });
    onTestFinished(async () => {
      await context.close();
      expect(faults).toEqual([]);
    });
    await page.addInitScript(countGpuCalls);
    await page.addInitScript(keepFrames);
    await page.goto(url);
    return drive(page);
  };
}
