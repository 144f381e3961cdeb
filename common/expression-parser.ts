// A precedence-climbing parser for infix expressions. The assembler, the debugger and the register-map readers each
// extend it with their own tokens, operator table and operands.

/** The precedence of each binary operator, from 1 upwards. An operator with a higher number binds more tightly. */
export type Precedence = ReadonlyMap<string, number>;

/** Builds the table from groups of operators. The group that binds most loosely comes first. */
export const precedenceOf = (groups: readonly (readonly string[])[]): Precedence =>
  new Map(groups.flatMap((operators, index) => operators.map((operator) => [operator, index + 1] as const)));

/** All binary operators associate to the left. `Result` may be a syntax tree, a closure or a computed value. */
export abstract class ExpressionParser<Token, Result> {
  /** The index of the next token. */
  protected position = 0;

  constructor(
    protected readonly tokens: readonly Token[],
    private readonly precedence: Precedence,
  ) {}

  /** The token's text, as the precedence table spells it. */
  protected abstract textOf(token: Token): string;

  /**
   * Parses one operand: a number, a name, a prefix operator with its operand, or an expression in brackets.
   * The arguments are those of the `expression` call that needs the operand.
   */
  protected abstract operand(above: number, depth: number): Result;

  /** Applies a binary operator to its two operands. */
  protected abstract binary(operator: Token, left: Result, right: Result): Result;

  /**
   * Parses operands and operators, and stops before the first token that is not an operator with a precedence higher
   * than `above`. `depth` grows by one with each operator, so that `operand` can limit the height of a syntax tree.
   */
  protected expression(above = 0, depth = 0): Result {
    let left = this.operand(above, depth);
    for (let token; (token = this.peek()) !== undefined; depth++) {
      const precedence = this.precedence.get(this.textOf(token)) ?? 0;
      if (precedence <= above) break;
      this.position++;
      left = this.binary(token, left, this.expression(precedence, depth + 1));
    }
    return left;
  }

  /** The next token, which stays unconsumed. Undefined at the end of the input. */
  protected peek(): Token | undefined {
    return this.tokens.at(this.position);
  }

  /** Consumes the next token. Undefined at the end of the input. */
  protected next(): Token | undefined {
    return this.position < this.tokens.length ? this.tokens[this.position++] : undefined;
  }

  /** Consumes the next token only if it has this text. */
  protected accept(text: string): boolean {
    const token = this.peek();
    if (token === undefined || this.textOf(token) !== text) return false;
    this.position++;
    return true;
  }
}
