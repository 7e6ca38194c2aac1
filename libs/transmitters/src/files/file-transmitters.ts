import {
  LiveSceneTransmitter,
  Primitive3DSceneReader,
  type LiveScene,
  type LiveSceneReader,
  type LiveSceneTranslator,
} from '#scene';
import { translatorFor } from '#translators';
import { saveExport, type ExportFormat } from './export-file.js';
import { holdStill } from './still-scene.js';
import { unpackUsdz } from './usd/usdz.js';
import type { VariantSchemes } from './variants.js';

/** A path, which is replaced atomically, or a function that is given the file. */
export type FileDestination = string | ((bytes: Uint8Array) => void | Promise<void>);

export interface FileOptions {
  variants?: VariantSchemes;
}

/** Writes the whole scene on every flush that has changes. It is asynchronous, so flush with `flushAndWait`. */
abstract class FileTransmitter extends LiveSceneTransmitter {
  /** Leaves out vessels, and the materials that they lend. Configure the connection with it. */
  readonly reader: LiveSceneReader = new Primitive3DSceneReader({ vessels: false });
  /** Gives the scene the coordinates of the format. Configure the connection with it. */
  readonly translator: LiveSceneTranslator;
  readonly #format: ExportFormat;
  readonly #destination: FileDestination;
  readonly #variants: VariantSchemes | undefined;

  constructor(format: ExportFormat, destination: FileDestination, { variants }: FileOptions = {}) {
    super();
    this.translator = translatorFor(format === 'glb' ? 'gltf' : 'omniverse');
    this.#format = format;
    this.#variants = variants;
    this.#destination = destination;
  }

  async send(scene: LiveScene): Promise<void> {
    const still = holdStill(scene, this.translator, this.#variants);
    const packed =
      this.#format === 'glb'
        ? await (await import('./glb/write-glb.js')).writeGlb(still)
        : (await import('./usd/write-usd.js')).writeUsdz(still);
    if (typeof this.#destination === 'string') await saveExport(this.#destination, this.#format, packed);
    else await this.#destination(this.#format === 'usda' ? unpackUsdz(packed)[0][1] : packed);
  }
}

/** Writes binary glTF. */
export class GlbTransmitter extends FileTransmitter {
  constructor(destination: FileDestination, options?: FileOptions) {
    super('glb', destination, options);
  }
}

/** Writes USD as text. Given a path, it also writes the textures, to `textures/` beside it. */
export class UsdaTransmitter extends FileTransmitter {
  constructor(destination: FileDestination, options?: FileOptions) {
    super('usda', destination, options);
  }
}

/** Writes a USD package that holds its textures. */
export class UsdzTransmitter extends FileTransmitter {
  constructor(destination: FileDestination, options?: FileOptions) {
    super('usdz', destination, options);
  }
}

export const FILE_TRANSMITTERS = { glb: GlbTransmitter, usda: UsdaTransmitter, usdz: UsdzTransmitter };
