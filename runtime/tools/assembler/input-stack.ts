// The stack of files, macro expansions and repeats from which a pass reads its lines.
import type { Value } from './evaluate.js';
import { LIMITS } from './limits.js';
import { FatalLineError } from './line-error.js';
import type { Expansion } from './scope.js';
import type { Line } from './source.js';

/** An IF or SWITCH block that is not closed yet. */
export interface Conditional {
  readonly word: 'IF' | 'SWITCH';
  /** The value that the CASE lines are compared with. */
  selector?: Value;
  readonly line: Line;
  readonly column: number;
  /** The current branch is being assembled. */
  active: boolean;
  /** All later branches are skipped. */
  done: boolean;
  hadElse: boolean;
}

/** A file, one expansion of a macro, or one iteration of a repeat. */
export interface InputFrame {
  readonly kind: 'file' | 'macro' | 'repeat';
  /** The name of the file or of the macro. */
  readonly name: string;
  readonly lines: readonly Line[];
  readonly expansion?: Expansion;
  /** Starts the next iteration of a repeat, if there is one. */
  readonly onEnd?: () => void;
}

interface OpenInputFrame extends InputFrame {
  position: number;
  readonly conditionals: Conditional[];
}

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

  /** Throws if an expansion of this size would exceed the limits. Call it before building the expansion. */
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
