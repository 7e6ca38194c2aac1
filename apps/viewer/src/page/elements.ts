import { icon, type IconName } from './icons.js';

type Child = Node | string | false | undefined;
type Properties<Tag extends keyof HTMLElementTagNameMap> = Partial<
  Omit<HTMLElementTagNameMap[Tag], 'innerHTML' | 'outerHTML'>
>;

/** The page is built with this alone, and it never parses markup: users' text stays text. */
export function el<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Properties<Tag> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter((child) => child !== false && child !== undefined));
  return element;
}

export function iconButton(name: IconName, label: string, onclick: () => void): HTMLButtonElement {
  return el(
    'button',
    { type: 'button', className: 'icon-button', title: label, ariaLabel: label, onclick },
    icon(name),
  );
}

/** A section of a side bar that can be folded away. */
export function panel(title: string, ...children: Child[]): HTMLDetailsElement {
  const className = `panel ${title.toLowerCase()}`;
  return el(
    'details',
    { className, open: true, ariaLabel: title },
    el('summary', {}, icon('chevron'), title),
    ...children,
  );
}

/** Replaces the children, unless they would show the same as last time. That keeps the focus where it is. */
export function refill(parent: HTMLElement, content: unknown, children: () => Node[]): void {
  const key = JSON.stringify(content);
  if (shown.get(parent) === key) return;
  shown.set(parent, key);
  parent.replaceChildren(...children());
}

const shown = new WeakMap<HTMLElement, string>();
