import { el, iconButton } from './elements.js';

type Kind = 'busy' | 'info' | 'warning' | 'error';

const INFO_MS = 7000;
const MOST_NOTICES = 4;

/** Messages in a corner of the scene. Warnings and errors stay until they are dismissed. */
export class Notices {
  readonly #list = el('div', { className: 'notices', ariaLive: 'polite' });

  constructor(parent: HTMLElement) {
    parent.append(this.#list);
  }

  /** Remove the answer to take the notice back. */
  show(
    kind: Kind,
    title: string,
    details: readonly string[] = [],
    action?: [label: string, run: () => void],
  ): HTMLElement {
    const act = (): void => {
      notice.remove();
      action?.[1]();
    };
    const notice = el(
      'div',
      { className: `notice ${kind}`, role: kind === 'error' ? 'alert' : null },
      el('strong', {}, title),
      action && el('button', { type: 'button', onclick: act }, action[0]),
      kind !== 'busy' && iconButton('close', 'Dismiss', () => notice.remove()),
      details.length > 0 && el('ul', {}, ...details.map((detail) => el('li', {}, detail))),
      kind === 'busy' && el('progress'),
    );
    this.#list.append(notice);
    if (this.#list.children.length > MOST_NOTICES) this.#list.querySelector('.notice:not(.busy)')?.remove();
    if (kind === 'info') setTimeout(() => notice.remove(), INFO_MS);
    return notice;
  }
}
