import type { ConnectionState, SceneshareError } from '#client';
import { el } from '../page/elements.js';
import type { Service } from '../service.js';
import type { Visit } from '../visit.js';

const WORDS = { connecting: 'Connecting', open: 'Live', reconnecting: 'Reconnecting', closed: 'Refused' };

/** Shows the space's name and the state of its connection, with the reason. Call the answer with each new visit. */
export function showConnection(
  parent: HTMLElement,
  service: Service,
  askForToken: () => void,
): (visit: Visit | undefined) => void {
  const [heading, word, reason] = [el('h1'), el('span', { className: 'state' }), el('span', { className: 'reason' })];
  const status = el('div', { className: 'connection', role: 'status', ariaLabel: 'Connection' }, word, reason);
  const signIn = el('button', { type: 'button', hidden: true, onclick: askForToken }, 'Token');
  parent.append(heading, status, signIn);
  const show = (state: ConnectionState, error?: SceneshareError, readOnly = false): void => {
    signIn.hidden = !readOnly && error?.code !== 'unauthorized' && error?.code !== 'forbidden';
    status.dataset.state = state;
    word.textContent = WORDS[state];
    reason.title = reason.textContent = error?.message ?? (readOnly ? 'Read only' : '');
  };
  // With no space there is no socket, so the list of spaces speaks for the service.
  const showListing = (): void => {
    const { space, spaces, failure } = service;
    if (space !== undefined) return;
    if (failure.value) show(failure.value.retry ? 'reconnecting' : 'closed', failure.value);
    else show(spaces.value ? 'open' : 'connecting');
  };
  service.failure.watch(showListing);
  service.spaces.watch(showListing);

  return (visit) => {
    heading.textContent = visit?.space ?? '';
    document.title = visit ? `${visit.space} · Sceneshare` : 'Sceneshare';
    if (!visit) return showListing();
    show('connecting');
    const { renderer, readOnly } = visit;
    const locked = (): boolean => renderer.state === 'open' && (!renderer.canWrite || readOnly.value.space);
    renderer.on('state', (state, error) => show(state, error, locked()));
    readOnly.watch(() => renderer.state === 'open' && show('open', undefined, locked()));
  };
}
