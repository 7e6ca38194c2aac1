import { descriptor } from '../generated/descriptor.js';

/** A field of proto/, as protobufjs describes it. */
export interface Field {
  type: string;
  rule?: 'repeated';
  /** Set on maps. */
  keyType?: string;
}

interface Definition {
  fields?: Record<string, Field>;
  values?: Record<string, number>;
}

const definitions = descriptor as Partial<Record<string, Definition>>;
const wordsByEnum = new Map<string, (string | undefined)[]>();

/** The fields of a message type, or undefined for a scalar or an enum. */
export function fieldsOf(type: string): Record<string, Field> | undefined {
  return definitions[type]?.fields;
}

/** The values of an enum by number, as JSON spells them: ALPHA_MODE_BLEND is `blend`. Zero has no word. */
export function wordsOf(type: string): (string | undefined)[] | undefined {
  const values = definitions[type]?.values;
  if (!values) return undefined;
  let words = wordsByEnum.get(type);
  if (!words) {
    const prefix = Object.keys(values)[0].replace(/UNSPECIFIED$/, '');
    wordsByEnum.set(type, (words = []));
    for (const [name, number] of Object.entries(values)) {
      if (number > 0) words[number] = name.slice(prefix.length).toLowerCase().replaceAll('_', '-');
    }
  }
  return words;
}
