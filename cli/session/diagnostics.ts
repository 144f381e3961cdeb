import type { Feature } from './session.js';

/** Runaway code can draw a new diagnostic at every address. */
const MAX_SHOWN = 100;

export const diagnostics: Feature<unknown> = {
  attach({ machine, debugInfo, screen, parts }) {
    let count = 0;
    machine.system.diagnostics.listeners.add(({ code, message, pc }) => {
      if (++count > MAX_SHOWN) return;
      // What the firmware sent before this comes first.
      for (const part of parts) part.flush?.();
      screen.tell(`warning ${code}: ${message}\n  at ${debugInfo.describe(pc)}`);
      const source = debugInfo.lineAt(pc)?.text.trim();
      if (source) screen.tell(`  | ${source.replace(/\p{Cc}/gu, ' ')}`);
    });
    return {
      finish() {
        if (count > MAX_SHOWN) screen.tell(`${count - MAX_SHOWN} more diagnostics are not shown; --report lists them`);
      },
    };
  },
};
