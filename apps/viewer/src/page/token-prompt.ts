import type { Service } from '../service.js';
import { el } from './elements.js';

/** Asks for a token whenever the service refuses the page for the lack of a good one. The answer asks at once. */
export function askForToken(service: Service): () => void {
  const input = el('input', {
    type: 'password',
    required: true,
    autocomplete: 'off',
    ariaLabel: 'Token',
    placeholder: 'Token',
  });
  const refusal = el('p', { className: 'refusal', role: 'alert' });
  const submit = async (): Promise<void> => {
    try {
      await service.signIn(input.value.trim());
      input.value = refusal.textContent = '';
      dialog.close();
    } catch (error) {
      refusal.textContent = (error as Error).message;
      input.select();
    }
  };
  const onsubmit = (event: Event): void => {
    event.preventDefault();
    void submit();
  };
  const dialog = el(
    'dialog',
    { ariaLabel: 'Sign in' },
    el(
      'form',
      { onsubmit },
      el('h2', {}, 'This service needs a token'),
      el(
        'p',
        {},
        'Paste its secret, or a token from ',
        el('code', {}, 'sceneshare token'),
        '. It is kept until you close this tab.',
      ),
      input,
      refusal,
      el('button', { className: 'primary' }, 'Connect'),
    ),
  );
  document.body.append(dialog);
  service.failure.watch((failure) => {
    if (!failure) dialog.close();
    else if (failure.code === 'unauthorized' && !dialog.open) dialog.showModal();
  });
  return () => dialog.showModal();
}
