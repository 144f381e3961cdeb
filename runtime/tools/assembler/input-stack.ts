import type { Value } from './evaluate.js';
import { LIMITS } from './limits.js';
import { FatalLineError } from './line-error.js';
import type { Expansion } from './scope.js';
import type { Line } from './source.js';

/** An IF or SWITCH that is open. */
export interface Conditional {
  readonly word: 'IF' | 'SWITCH';
  /** What the CASE lines are compared with. */
  selector?: Value;
  readonly line: Line;
  readonly column: number;
  /** Its present branch is being assembled. */
  active: boolean;
  /** No later branch may be. */
  done: boolean;
  hadElse: boolean;
}

/** A file, or one run through the body of a macro or repeat. */
export interface InputFrame {
  readonly kind: 'file' | 'macro' | 'repeat';
  /** The file's or the macro's. */
  readonly name: string;
  readonly lines: readonly Line[];
  readonly expansion?: Expansion;
  /** Starts the next round of a repeat, if there is one. */
  readonly onEnd?: () => void;
}

export interface OpenInputFrame extends InputFrame {
  position: number;
  readonly conditionals: Conditional[];
}

/** The stack of files, macros and repeats that lines come from. */
export class InputStack {
  readonly frames: OpenInputFrame[] = [];
  private readonly filesRead = new Set<string>();
  private lines = 0;
  private characters = 0;

  get top(): OpenInputFrame {
    return this.frames[this.frames.length - 1];
  }

  /** False in a branch that is being skipped. */
  get active(): boolean {
    return this.top.conditionals.at(-1)?.active ?? true;
  }

  push(frame: InputFrame, column: number): void {
    if (this.frames.length >= LIMITS.nesting) {
      const hint = frame.kind === 'macro' ? `does ${frame.name} call itself without end?` : undefined;
      throw new FatalLineError(
        'limit',
        column,
        `macros, repeats and includes may be nested ${LIMITS.nesting} deep at most`,
        hint,
      );
    }
    if (frame.kind === 'file' && !this.filesRead.has(frame.name)) this.filesRead.add(frame.name);
    else {
      this.checkExpansion(Math.max(1, frame.lines.length), column);
      this.lines += Math.max(1, frame.lines.length);
      this.characters += frame.lines.reduce((sum, { text }) => sum + text.length, 0);
    }
    const { kind, name, lines, expansion, onEnd } = frame;
    this.frames.push({ kind, name, lines, expansion, onEnd, position: 0, conditionals: [] });
  }

  /** Refuses an expansion that is known to be too large before any of it is made. */
  checkExpansion(lines: number, column: number, characters = 0): void {
    if (this.lines + lines <= LIMITS.expandedLines && this.characters + characters <= LIMITS.expandedCharacters) return;
    const limit = `${LIMITS.expandedLines} lines or ${LIMITS.expandedCharacters >> 20} MB`;
    throw new FatalLineError(
      'limit',
      column,
      `macros, repeats and includes may expand to ${limit} at most`,
      'for plain data, use DUP',
    );
  }
}
