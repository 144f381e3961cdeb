// Expands the macros of the C preprocessor, with a limit on the total work.
import { limitDepth, MapError } from '../entry.js';

export interface Macro {
  readonly parameters?: readonly string[];
  readonly body: readonly string[];
}

const MAX_TOKENS = 5_000_000;

/** The arguments of a call whose opening bracket is at the index `open`, and the index of its closing bracket. */
function argumentsAt(tokens: readonly string[], open: number): { values: string[][]; close: number } {
  const values: string[][] = [[]];
  let close = open + 1;
  for (let depth = 0; close < tokens.length && (tokens[close] !== ')' || depth > 0); close++) {
    const token = tokens[close];
    depth += Number(token === '(') - Number(token === ')');
    if (token === ',' && depth === 0) values.push([]);
    else values[values.length - 1].push(token);
  }
  return { values, close };
}

/** Whether a macro's body is one token or is all in brackets, so that no operator next to it changes its value. */
export const isSelfContained = (body: readonly string[]): boolean =>
  body.length === 1 || (body[0] === '(' && argumentsAt(body, 0).close === body.length - 1);

/** Applies the `##` operator. */
function pasted(tokens: readonly string[]): string[] {
  const result: string[] = [];
  tokens.forEach((token, index) => {
    if (token !== '##') result.push(tokens[index - 1] === '##' ? (result.pop() ?? '') + token : token);
  });
  return result;
}

/** The macros that are defined so far, by name. */
export class Macros extends Map<string, Macro> {
  private budget = MAX_TOKENS;

  expand(tokens: readonly string[], at: number, open: readonly string[] = [], depth = 0): string[] {
    limitDepth(depth, at);
    const result: string[] = [];
    for (let index = 0; index < tokens.length; index++) {
      const name = tokens[index];
      const macro = this.get(name);
      let expansion = [name];
      if (macro && !open.includes(name) && (!macro.parameters || tokens[index + 1] === '(')) {
        let { body } = macro;
        if (macro.parameters) {
          const { values, close } = argumentsAt(tokens, index + 1);
          body = this.substitute(macro, values, (value) => this.expand(value, at, open, depth + 1), at);
          index = close;
        }
        expansion = this.expand(body, at, [...open, name], depth + 1);
      }
      this.spend(expansion.length + 1, at);
      for (const token of expansion) result.push(token);
    }
    return result;
  }

  private substitute(macro: Macro, values: string[][], expand: (value: string[]) => string[], at: number): string[] {
    const { parameters = [], body } = macro;
    this.spend(body.length * (parameters.length + 1), at);
    return pasted(
      body.flatMap((token, index) => {
        const value = values[parameters.indexOf(token)] as string[] | undefined;
        if (!value) return [token];
        this.spend(value.join('').length, at);
        return body[index - 1] === '##' || body[index + 1] === '##' ? value : expand(value);
      }),
    );
  }

  private spend(tokens: number, at: number): void {
    this.budget -= tokens;
    if (this.budget < 0) throw new MapError('too-many-items', at, `macros may expand to ${MAX_TOKENS} tokens at most`);
  }
}
