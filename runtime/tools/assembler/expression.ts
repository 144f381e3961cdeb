import { LIMITS } from './limits.js';
import { Fault } from './line-error.js';
import { parseNumber, parseString } from './literals.js';
import type { Syntax } from './syntax.js';
import { type Argument, endOf, quoted, type Token } from './tokens.js';

export type Expression = { readonly column: number } & (
  | { readonly type: 'constant'; readonly value: number | string; readonly singleQuoted?: boolean }
  | { readonly type: 'symbol' | 'defined'; readonly name: string }
  | { readonly type: 'here' }
  | { readonly type: 'unary'; readonly operator: string; readonly operand: Expression }
  | { readonly type: 'binary'; readonly operator: string; readonly left: Expression; readonly right: Expression }
);

/** How the text of a line is read. */
export interface Reading {
  readonly syntax: Syntax;
  /** Its characters are the file's bytes. */
  readonly rawBytes: boolean;
}

const PREFIX_OPERATORS = ['-', '+', '~', '~~', '!'];

function unexpected(token: Token): Fault {
  if (token.text === "'" || token.text === '"')
    return new Fault('bad-string', token.column, 'this string has no closing quote');
  const hint = token.text === '#' ? 'an immediate operand takes no #' : undefined;
  return new Fault('syntax', token.column, `${quoted(token.text)} is not expected here`, hint);
}

class Parser {
  private position = 0;

  constructor(
    private readonly argument: Argument,
    private readonly reading: Reading,
  ) {}

  parse(): Expression {
    const expression = this.binary(0, 0);
    const rest = this.peek();
    if (rest) throw unexpected(rest);
    return expression;
  }

  private peek(): Token | undefined {
    return this.argument.tokens.at(this.position);
  }

  private missing(what: string): Fault {
    const last = this.argument.tokens.at(-1);
    return new Fault('syntax', last ? endOf(last) : this.argument.column, `${what} is missing here`);
  }

  /** Takes the operators that bind more tightly than `above`. */
  private binary(above: number, depth: number): Expression {
    const { precedence, caret } = this.reading.syntax;
    let left = this.operand(above, depth);
    for (let token; (token = this.peek()); depth++) {
      const rank = precedence.get(token.text) ?? 0;
      if (rank <= above) break;
      this.position++;
      const operator = token.text === '^' && caret === 'xor' ? '!' : token.text;
      left = { type: 'binary', column: token.column, operator, left, right: this.binary(rank, depth + 1) };
    }
    return left;
  }

  private operand(above: number, depth: number): Expression {
    const { syntax, rawBytes } = this.reading;
    const token = this.peek();
    if (!token) throw this.missing('a value');
    this.position++;
    const { type, text, column } = token;
    if (depth > LIMITS.expressionDepth) {
      throw new Fault('limit', column, `an expression may be ${LIMITS.expressionDepth} operators deep at most`);
    }
    if (type === 'number') return { type: 'constant', column, value: parseNumber(token, syntax) };
    if (type === 'string') {
      return { type: 'constant', column, value: parseString(token, syntax, rawBytes), singleQuoted: text[0] === "'" };
    }
    if (type === 'name')
      return this.peek()?.text === '(' ? this.call(token, depth) : { type: 'symbol', column, name: text };
    if (text === '$') return { type: 'here', column };
    if (text === '(') return this.closed(depth);
    if (text === '%' && this.peek()?.type === 'number') {
      const digits = this.argument.tokens[this.position++].text;
      return { type: 'constant', column, value: parseNumber({ ...token, text: text + digits }, syntax) };
    }
    if (!PREFIX_OPERATORS.includes(text)) throw unexpected(token);
    const rank = text === '-' || text === '+' ? Math.max(above, syntax.signPrecedence) : Infinity;
    return { type: 'unary', column, operator: text, operand: this.binary(rank, depth + 1) };
  }

  private closed(depth: number): Expression {
    const inner = this.binary(0, depth + 1);
    const token = this.peek();
    if (token?.text !== ')') throw token ? unexpected(token) : this.missing('a closing parenthesis');
    this.position++;
    return inner;
  }

  private call({ text, column }: Token, depth: number): Expression {
    const name = text.toUpperCase();
    if (!FUNCTIONS.includes(name)) {
      throw new Fault(
        'unsupported',
        column,
        `the function ${quoted(text)} is not supported`,
        `there are ${FUNCTIONS.join(', ')}`,
      );
    }
    this.position++;
    const operand = this.closed(depth);
    if (name !== 'DEFINED') return { type: 'unary', column, operator: name, operand };
    if (operand.type !== 'symbol') throw new Fault('syntax', operand.column, 'a name is expected here');
    return { ...operand, type: 'defined' };
  }
}

const FUNCTIONS = ['ABS', 'BITCNT', 'DEFINED', 'FIRSTBIT', 'HI', 'LASTBIT', 'LO', 'SGN', 'STRLEN'];

export function parseExpression(argument: Argument, reading: Reading): Expression {
  const { tokens, column } = argument;
  // AS's nameless labels: - is the last one, ++ the next but one.
  const sign = tokens.at(0)?.text;
  if ((sign === '-' || sign === '+') && tokens.every(({ text }) => text === sign)) {
    return { type: 'symbol', column, name: sign.repeat(tokens.length) };
  }
  return new Parser(argument, reading).parse();
}
