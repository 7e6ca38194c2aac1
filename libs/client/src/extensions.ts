/** An extension that the service has loaded, and the names of what it has added. */
export interface ExtensionSummary {
  id: string;
  name: string;
  version: string;
  parent?: string;
  targets: string[];
  transmitters: string[];
  /** The endings of the file names that it imports. */
  importers: string[];
  tasks: string[];
  fileTypes: string[];
  presets: string[];
}
