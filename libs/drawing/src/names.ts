import { invalid, quote } from '#errors';

const LONGEST = 128;

/** The name of a space or a source, in one Unicode form, so that the same name typed on any system is the same. */
export function checkName(given: string, field: string): string {
  const name = given.normalize('NFC');
  if (name.trim() === '') throw invalid(field, 'a name cannot be empty');
  if (name.length > LONGEST) throw invalid(field, `a name is at most ${LONGEST} characters, not ${name.length}`);
  if (/[\p{Cc}\p{Surrogate}/\\]|^\.\.?$/u.test(name)) {
    throw invalid(field, `${quote(name)} cannot be a name: it has a slash or a control character, or is only dots`);
  }
  return name;
}
