// Prints each diagnostic on standard error as it occurs, with its source line.
import { onDiagnostic } from '../../runtime/entries/machine.js';
import type { Feature } from './session.js';

/** Runaway code can cause a new diagnostic at every address. */
const MAX_SHOWN = 100;

export const diagnostics: Feature<unknown> = {
  attach({ machine, debugInfo, screen, components }) {
    let count = 0;
    onDiagnostic(machine, ({ code, message, pc }) => {
      if (++count > MAX_SHOWN) return;
      // Flush first, so that the serial output from before the diagnostic appears before it.
      for (const component of components) component.flush?.();
      screen.message(`warning ${code}: ${message}\n  at ${debugInfo.describe(pc)}`);
      const source = debugInfo.lineAt(pc)?.text.trim();
      if (source) screen.message(`  | ${source.replace(/\p{Cc}/gu, ' ')}`);
    });
    return {
      finish() {
        if (count > MAX_SHOWN)
          screen.message(`${count - MAX_SHOWN} more diagnostics are not shown; --report lists them`);
      },
    };
  },
};
