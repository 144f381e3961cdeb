// Parses an expression into a syntax tree, which evaluate.ts evaluates in each pass. syntax.ts gives the precedence.
import { ExpressionParser } from '../../../common/expression-parser.js';
import { LIMITS } from './limits.js';
import { LineError } from './line-error.js';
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

/** What the parser must know about the line that it reads. */
export interface ParseContext {
  readonly syntax: Syntax;
  /** Each character of the line is one byte of the file, as in a legacy code page. */
  readonly rawBytes: boolean;
}

const PREFIX_OPERATORS = ['-', '+', '~', '~~', '!'];

function unexpected(token: Token): LineError {
  if (token.text === "'" || token.text === '"')
    return new LineError('bad-string', token.column, 'this string has no closing quote');
  const hint = token.text === '#' ? 'an immediate operand takes no #' : undefined;
  return new LineError('syntax', token.column, `${quoted(token.text)} is not expected here`, hint);
}

class Parser extends ExpressionParser<Token, Expression> {
  constructor(
    private readonly argument: Argument,
    private readonly parseContext: ParseContext,
  ) {
    super(argument.tokens, parseContext.syntax.precedence);
  }

  parse(): Expression {
    const expression = this.expression();
    const rest = this.peek();
    if (rest) throw unexpected(rest);
    return expression;
  }

  private missing(what: string): LineError {
    const last = this.tokens.at(-1);
    return new LineError('syntax', last ? endOf(last) : this.argument.column, `${what} is missing here`);
  }

  protected textOf({ text }: Token): string {
    return text;
  }

  protected binary({ text, column }: Token, left: Expression, right: Expression): Expression {
    const operator = text === '^' && this.parseContext.syntax.caret === 'xor' ? '!' : text;
    return { type: 'binary', column, operator, left, right };
  }

  protected operand(above: number, depth: number): Expression {
    const { syntax, rawBytes } = this.parseContext;
    const token = this.next();
    if (!token) throw this.missing('a value');
    const { type, text, column } = token;
    if (depth > LIMITS.expressionDepth) {
      throw new LineError('limit', column, `an expression may be ${LIMITS.expressionDepth} operators deep at most`);
    }
    if (type === 'number') return { type: 'constant', column, value: parseNumber(token, syntax) };
    if (type === 'string') {
      return { type: 'constant', column, value: parseString(token, syntax, rawBytes), singleQuoted: text[0] === "'" };
    }
    if (type === 'name') return this.accept('(') ? this.call(token, depth) : { type: 'symbol', column, name: text };
    if (text === '$') return { type: 'here', column };
    if (text === '(') return this.closed(depth);
    if (text === '%' && this.peek()?.type === 'number') {
      const digits = this.tokens[this.position++].text;
      return { type: 'constant', column, value: parseNumber({ ...token, text: text + digits }, syntax) };
    }
    if (!PREFIX_OPERATORS.includes(text)) throw unexpected(token);
    const precedence = text === '-' || text === '+' ? Math.max(above, syntax.signPrecedence) : Infinity;
    return { type: 'unary', column, operator: text, operand: this.expression(precedence, depth + 1) };
  }

  private closed(depth: number): Expression {
    const inner = this.expression(0, depth + 1);
    const token = this.next();
    if (token?.text !== ')') throw token ? unexpected(token) : this.missing('a closing parenthesis');
    return inner;
  }

  private call({ text, column }: Token, depth: number): Expression {
    const name = text.toUpperCase();
    if (!FUNCTIONS.includes(name)) {
      throw new LineError(
        'unsupported',
        column,
        `the function ${quoted(text)} is not supported`,
        `there are ${FUNCTIONS.join(', ')}`,
      );
    }
    const operand = this.closed(depth);
    if (name !== 'DEFINED') return { type: 'unary', column, operator: name, operand };
    if (operand.type !== 'symbol') throw new LineError('syntax', operand.column, 'a name is expected here');
    return { ...operand, type: 'defined' };
  }
}

const FUNCTIONS = ['ABS', 'BITCNT', 'DEFINED', 'FIRSTBIT', 'HI', 'LASTBIT', 'LO', 'SGN', 'STRLEN'];

export function parseExpression(argument: Argument, parseContext: ParseContext): Expression {
  const { tokens, column } = argument;
  // A reference to one of AS's nameless labels: `-` is the nearest one above, and `++` the second one below.
  const sign = tokens.at(0)?.text;
  if ((sign === '-' || sign === '+') && tokens.every(({ text }) => text === sign)) {
    return { type: 'symbol', column, name: sign.repeat(tokens.length) };
  }
  return new Parser(argument, parseContext).parse();
}
