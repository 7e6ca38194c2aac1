import { LiveSceneTransmitter, type LiveScene, type LiveSceneTranslator } from '#scene';
import { translatorFor } from '#translators';
import { saveExport, type ExportFormat } from './export-file.js';
import { holdStill } from './still-scene.js';
import { unpackUsdz } from './usd/usdz.js';

/** A path, which is replaced atomically, or a function that is given the file. */
export type FileDestination = string | ((bytes: Uint8Array) => void | Promise<void>);

/** Writes the whole scene on every flush that has changes. It is asynchronous, so flush with `flushAndWait`. */
abstract class FileTransmitter extends LiveSceneTransmitter {
  /** Gives the scene the coordinates of the format. Configure the connection with it. */
  readonly translator: LiveSceneTranslator;
  readonly #format: ExportFormat;
  readonly #destination: FileDestination;

  constructor(format: ExportFormat, destination: FileDestination) {
    super();
    this.translator = translatorFor(format === 'glb' ? 'gltf' : 'omniverse');
    this.#format = format;
    this.#destination = destination;
  }

  async send(scene: LiveScene): Promise<void> {
    const still = holdStill(scene);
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
  constructor(destination: FileDestination) {
    super('glb', destination);
  }
}

/** Writes USD as text. Given a path, it also writes the textures, to `textures/` beside it. */
export class UsdaTransmitter extends FileTransmitter {
  constructor(destination: FileDestination) {
    super('usda', destination);
  }
}

/** Writes a USD package that holds its textures. */
export class UsdzTransmitter extends FileTransmitter {
  constructor(destination: FileDestination) {
    super('usdz', destination);
  }
}

export const FILE_TRANSMITTERS = { glb: GlbTransmitter, usda: UsdaTransmitter, usdz: UsdzTransmitter };
