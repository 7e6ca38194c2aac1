import { invalid, quote, SceneshareError } from '#errors';
import { isVersion, VERSION_POLICIES, type VersionDemand } from './version.js';
import { parseXml, type XmlElement } from './xml.js';

export const MOST_MANIFEST_BYTES = 1024 * 1024;

export interface Dependency {
  id: string;
  demand?: VersionDemand;
}

/** What an extension.xml says. No list repeats itself. */
export interface Manifest {
  /** Its main package, such as `custom.fika.office`. */
  id: string;
  name: string;
  version: string;
  parent?: string;
  /** Further names by which others may depend on it. */
  packages: string[];
  dependencies: Dependency[];
  bundle: string[];
  securityRequirements: string[];
  securityDelegates: string[];
}

/** Reads an extension.xml as CET's are written. Tags that mean nothing here are passed over. */
export function readManifest(bytes: Uint8Array): Manifest {
  if (bytes.length > MOST_MANIFEST_BYTES)
    throw new SceneshareError('too-large', `a manifest is at most ${MOST_MANIFEST_BYTES} bytes`);
  const root = parseXml(bytes);
  if (root.name !== 'extension-info') throw fault(root, 'is not <extension-info>');
  const main = single(root, 'main');
  if (!main) throw fault(root, "has no <main>, which is the extension's id");
  const id = idOf(main);
  const [version, parent] = [single(root, 'version'), single(root, 'parent')];
  const items = (list: string): XmlElement[] => root.children.filter(({ name }) => name === list).flatMap(itemsOf);
  const ids = (list: string): string[] => [...new Set(items(list).map(idOf))];
  const dependencies = items('extension-dependencies').map(dependencyOf);
  return {
    id,
    name: tidy(single(root, 'name')?.text ?? id),
    version: version ? versionOf(version, version.text) : '0',
    parent: parent && idOf(parent),
    packages: ids('packages'),
    dependencies: [...new Map(dependencies.map((dependency) => [JSON.stringify(dependency), dependency])).values()],
    bundle: ids('bundle-install'),
    securityRequirements: ids('security-requirements'),
    securityDelegates: ids('security-delegates'),
  };
}

/** An empty tag is as good as none. */
function single(root: XmlElement, tag: string): XmlElement | undefined {
  const [first, ...others] = root.children.filter((child) => child.name === tag && valueOf(child) !== '');
  const other = others.find((element) => valueOf(element) !== valueOf(first));
  if (other) throw fault(other, `contradicts the one on line ${first.line}`);
  return first;
}

/** Items may have any tag. A list that holds a bare name must not pass for an empty one. */
function itemsOf(list: XmlElement): XmlElement[] {
  return valueOf(list) === '' ? list.children : [list, ...list.children];
}

function dependencyOf(element: XmlElement): Dependency {
  const [version, given] = ['version', 'policy'].map((name) => element.attributes.get(name)?.trim());
  const policy = VERSION_POLICIES.find((known) => known === (given?.toLowerCase() ?? 'compatible'));
  if (!policy) throw fault(element, `has the policy ${quote(given ?? '')}, not one of ${VERSION_POLICIES.join(', ')}`);
  if (given && !version) throw fault(element, 'has a policy and no version');
  return { id: idOf(element), ...(version && { demand: { version: versionOf(element, version), policy } }) };
}

function idOf(element: XmlElement): string {
  const id = valueOf(element);
  if (id === '') throw fault(element, 'needs an id');
  if (/^[\p{L}\p{N}_][\p{L}\p{N}_.-]{0,127}$/u.test(id)) return id;
  throw fault(element, `names ${quote(id)}, and an id is up to 128 letters, digits, dots, dashes and underscores`);
}

function versionOf(element: XmlElement, text: string): string {
  if (isVersion(tidy(text))) return tidy(text);
  throw fault(element, `has the version ${quote(tidy(text))}, not one to four numbers such as 11.0.18.0`);
}

function valueOf({ attributes, text }: XmlElement): string {
  return tidy(attributes.get('id') ?? text);
}

function tidy(text: string): string {
  return text.normalize('NFC').replace(/\s+/g, ' ').trim();
}

function fault({ name, line }: XmlElement, reason: string): SceneshareError {
  return invalid(undefined, `line ${line}: <${name}> ${reason}`);
}
