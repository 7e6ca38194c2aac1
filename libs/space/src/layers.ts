import { invalid, quote } from '#errors';

const NONE: readonly string[] = Object.freeze([]);
const LONGEST_EXPRESSION = 65_536;
const DEEPEST_EXPRESSION = 64;

/** Layers have no order and no repeats. A list that is frozen has been through here already. */
export function toLayers(layers: readonly string[] | undefined): readonly string[] {
  if (!layers?.length) return NONE;
  if (Object.isFrozen(layers) && layers.every((layer, i) => i === 0 || layers[i - 1] < layer)) return layers;
  return Object.freeze([...new Set(layers)].sort());
}

export function sameList(a: readonly string[], b: readonly string[]): boolean {
  return a === b || (a.length === b.length && a.every((name, i) => name === b[i]));
}

type Test = (has: (layer: string) => boolean) => boolean;

/** A choice of layers, such as `furniture and not (glass or "Level 2")`. `not` binds tightest, and `or` loosest. */
export class LayerExpression {
  /** One spelling for all that differ only in spaces, quotes and the case of the operators. */
  readonly text: string;
  readonly #test: Test;

  constructor(expression: string) {
    if (expression.length > LONGEST_EXPRESSION)
      throw invalid('layers', `is longer than ${LONGEST_EXPRESSION} characters`);
    const tokens = tokensOf(expression);
    this.text = tokens.join(' ');
    this.#test = new Parser(tokens).all();
  }

  /** Undefined for an empty expression, which chooses everything. */
  static parse(expression: string | undefined): LayerExpression | undefined {
    return expression?.trim() ? new LayerExpression(expression) : undefined;
  }

  /** Whether something that is on all these layers is chosen. */
  matches(layers: readonly string[], more: readonly string[] = NONE): boolean {
    return this.#test((layer) => layers.includes(layer) || more.includes(layer));
  }
}

/** Operators and brackets as they are, and names as JSON strings. */
function tokensOf(expression: string): string[] {
  return Array.from(expression.matchAll(/[()]|"(?:[^"\\]|\\.)*"|[^\s()"]+|"/gs), ([token]) => {
    if (/^([()]|and|or|not)$/i.test(token)) return token.toLowerCase();
    if (token === '"') throw invalid('layers', 'a quotation mark is not closed');
    return JSON.stringify(token.startsWith('"') ? token.slice(1, -1).replace(/\\(.)/gs, '$1') : token);
  });
}

class Parser {
  readonly #tokens: readonly string[];
  #next = 0;

  constructor(tokens: readonly string[]) {
    this.#tokens = tokens;
  }

  all(): Test {
    const test = this.#either(0);
    if (this.#next < this.#tokens.length)
      throw this.#expected('"and" or "or" (put a name with spaces in quotation marks)');
    return test;
  }

  #either(depth: number): Test {
    const choices = this.#joined('or', () => this.#joined('and', () => this.#term(depth)));
    return (has) => choices.some((terms) => terms.every((term) => term(has)));
  }

  #joined<T>(operator: string, read: () => T): T[] {
    const items = [read()];
    while (this.#take(operator)) items.push(read());
    return items;
  }

  #term(depth: number): Test {
    if (depth > DEEPEST_EXPRESSION) throw invalid('layers', `is nested deeper than ${DEEPEST_EXPRESSION} levels`);
    if (this.#take('not')) {
      const negated = this.#term(depth + 1);
      return (has) => !negated(has);
    }
    if (this.#take('(')) {
      const inner = this.#either(depth + 1);
      if (!this.#take(')')) throw this.#expected('")"');
      return inner;
    }
    if (!this.#tokens[this.#next]?.startsWith('"')) throw this.#expected("a layer's name");
    const layer = JSON.parse(this.#tokens[this.#next++]) as string;
    return (has) => has(layer);
  }

  #take(token: string): boolean {
    const found = this.#tokens[this.#next] === token;
    if (found) this.#next++;
    return found;
  }

  #expected(what: string): Error {
    const found = this.#tokens.at(this.#next);
    const shown =
      found === undefined ? 'the end' : quote(found.startsWith('"') ? (JSON.parse(found) as string) : found);
    return invalid('layers', `expected ${what}, but found ${shown}`);
  }
}
