// The external interrupts of a 16-bit timer's input pins, such as INT5 and INT6 (TMP91FY42 data sheet, section 3.8.2,
// part 5). The capture circuit detects their edges, so they need the timer's clock, but not its prescaler or counter.
import type { Timer16Stub } from '../../../generated/peripherals/timer16.js';
import type { Clock, InterruptLine, Level, Signal } from '../../../generated/support/services.js';
import { checkEdge, noEdges } from '../rules/pulse-rules.js';
import { minCaptureCycles } from './timer16-rules.js';
import type { Timer16State } from './timer16-state.js';

const INPUTS = ['TBnINT0', 'TBnINT1'] as const;

export class ExternalInterrupts {
  constructor(
    private readonly timer: Timer16Stub & { readonly state: Timer16State },
    private readonly clock: Clock,
  ) {
    this.reset();
    for (const [index, key] of INPUTS.entries()) {
      const [signal, line] = [timer.signals[key], timer.interrupts[key]];
      if (signal && line) this.connect(index, signal, line);
    }
  }

  reset(): void {
    this.timer.state.interruptEdges = INPUTS.map(noEdges);
  }

  whyCannotRequest(interrupt: string): string | undefined {
    const { layout, signals } = this.timer;
    const key = INPUTS.find((input) => layout.interrupts[input] === interrupt);
    return key && !signals[key]?.routed ? 'no pin is set to its function' : undefined;
  }

  private connect(index: number, signal: Signal, line: InterruptLine): void {
    signal.listen((level) => {
      if (!signal.routed || !this.clock.running) return;
      // An event counter may have shorter pulses at the same pin, as long as the interrupt is disabled.
      if (line.level > 0) this.checkPulseWidth(index);
      if (level === this.activeLevel(index)) line.request();
    }).enabled = true;
  }

  /** While a pulse's width is measured, the first interrupt comes at the end of the pulse. */
  private activeLevel(index: number): Level {
    return index === 0 && this.timer.regs.TBnMOD.TBnCPM === 'IN0_EDGES' ? 0 : 1;
  }

  private checkPulseWidth(index: number): void {
    const { services, layout, state } = this.timer;
    const edges = state.interruptEdges?.[index];
    if (edges) checkEdge(services, layout.signals[INPUTS[index]], edges, minCaptureCycles(this.timer, this.clock), 0);
  }
}
