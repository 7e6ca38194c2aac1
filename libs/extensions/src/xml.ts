import { isUtf8 } from 'node:buffer';
import { SaxesParser } from 'saxes';
import { quote, SceneshareError } from '#errors';
import { decodeText } from '#importers';

export interface XmlElement {
  /** In lower case, as are the names of its attributes. */
  name: string;
  attributes: ReadonlyMap<string, string>;
  children: XmlElement[];
  text: string;
  line: number;
}

/** The root element of a small document. Nothing outside the bytes is read, and no entity can be declared. */
export function parseXml(bytes: Uint8Array): XmlElement {
  const text = decode(bytes).replace(/\cZ\s*$/, '');
  // XML allows nothing before its declaration, and editors leave blank lines there.
  const [blank = ''] = /^\s*/.exec(text) ?? [];
  const parser = new SaxesParser();
  const line = (): number => parser.line + blank.split('\n').length - 1;
  const refuse = (reason: string): never => {
    throw new SceneshareError('malformed', `line ${line()}: ${reason}`);
  };
  const document: XmlElement = { name: '', attributes: new Map(), children: [], text: '', line: 1 };
  const open = [document];
  const addText = (piece: string): void => void (open[open.length - 1].text += piece);
  parser.on('error', ({ message }) => refuse(`not well-formed XML: ${message.replace(/^\d+:\d+: |\.$/g, '')}`));
  parser.on('doctype', (doctype) => doctype.includes('<!ENTITY') && refuse('a DOCTYPE may not declare entities'));
  parser.on('opentag', (tag) => {
    const attributes = new Map(Object.entries(tag.attributes).map(([name, value]) => [name.toLowerCase(), value]));
    const element = { name: tag.name.toLowerCase(), attributes, children: [], text: '', line: line() };
    open[open.length - 1].children.push(element);
    open.push(element);
  });
  parser.on('closetag', () => open.pop());
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.write(text.slice(blank.length)).close();
  return document.children[0];
}

/** Editors change a file's encoding and leave its declaration, so that counts only where the bytes cannot tell. */
function decode(bytes: Uint8Array): string {
  const start = Buffer.from(bytes.subarray(0, 200)).toString('latin1');
  const declared = /^\s*<\?xml[^>]*encoding\s*=\s*["']([^"']+)/.exec(start)?.[1];
  if (!declared || isUtf8(bytes) || /^(utf|iso-8859-1$|windows-1252$)/i.test(declared)) return decodeText(bytes);
  try {
    return new TextDecoder(declared).decode(bytes);
  } catch {
    throw new SceneshareError('malformed', `line 1: the encoding ${quote(declared)} is unknown; save it as UTF-8`);
  }
}
