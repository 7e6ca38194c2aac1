import type { AnalyticsEvent } from '#client';
import type { Service } from '../service.js';
import { batched } from '../timing.js';

const GATHER_MS = 1000;

/**
 * Counts presses of buttons and the opening and closing of panels, in the service's own analytics. A button's label can
 * be a user's text, so its key comes from its panel and its icon, or else from `data-stats-entity-key`.
 */
export function countUsage(service: Service): void {
  const events: AnalyticsEvent[] = [];
  const send = batched(() => {
    const logging = service.client.analytics('sceneshare').log(events.splice(0));
    // Nobody needs to hear of a count that was lost.
    logging.catch(() => undefined);
  }, GATHER_MS);

  const count = ({ target }: Event): void => {
    const control = target instanceof Element ? target.closest<HTMLElement>('button, .panel > summary') : null;
    if (!control) return;
    const panel = control.closest<HTMLDetailsElement>('.panel');
    const place = panel?.classList[1] ?? (control.closest('.menu') ? 'menu' : 'page');
    const icon = control.querySelector('.icon')?.classList[1].replace(/-icon$/, '');
    const [action, key] = control.matches('button')
      ? ['button_press', `${place}/${icon ?? 'button'}`]
      : [panel?.open ? 'panel_hide' : 'panel_show', place];
    events.push({ action, entityKey: control.dataset.statsEntityKey ?? key });
    send();
  };
  // On the way down, since a button's own handler may take it off the page.
  addEventListener('click', count, { capture: true });
}
